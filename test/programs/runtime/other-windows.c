/* Preloaded, it stands in for what other machines' windows do. WINDOWS says what:
 *
 *   none      none can be made
 *   separate  they have the separate memory model
 *   slow      each put takes long
 *   quick     the library's own persistent exchange does
 *   stuck     a flush takes as long as if it waited for a rank that computes
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "persistent.h"

#define REAL(name) ((__typeof__(name) *)dlsym(RTLD_NEXT, #name))
#define PROFILED(name) PROFILED_NOW(name)
#define PROFILED_NOW(name) P##name
#define REAL_NOW(name) REAL(name)
#define LIBRARY_INIT PROFILED(PERSISTENT(Neighbor_alltoallv))

enum { LONG_MICROSECONDS = 5000, STUCK_MICROSECONDS = 700000 };

static MPI_Request librarys = MPI_REQUEST_NULL;

static bool are(const char *what)
{
    return strstr(getenv("WINDOWS"), what);
}

int PMPI_Win_allocate(MPI_Aint size, int unit, MPI_Info info, MPI_Comm comm, void *base, MPI_Win *window)
{
    if (!are("none"))
        return REAL(PMPI_Win_allocate)(size, unit, info, comm, base, window);
    REAL(PMPI_Comm_call_errhandler)(comm, MPI_ERR_WIN);
    return MPI_ERR_WIN;
}

int PMPI_Win_get_attr(MPI_Win window, int key, void *value, int *is_set)
{
    static int separate = MPI_WIN_SEPARATE;
    int result = REAL(PMPI_Win_get_attr)(window, key, value, is_set);
    if (key == MPI_WIN_MODEL && are("separate"))
        *(int **)value = &separate;
    return result;
}

int PMPI_Win_flush_all(MPI_Win window)
{
    if (are("slow"))
        usleep(LONG_MICROSECONDS);
    return REAL(PMPI_Win_flush_all)(window);
}

int PMPI_Win_flush(int rank, MPI_Win window)
{
    static bool has_waited;
    if (are("stuck") && !has_waited)
        usleep(STUCK_MICROSECONDS);
    has_waited = true;
    return REAL(PMPI_Win_flush)(rank, window);
}

int LIBRARY_INIT(const void *sent, const int sent_counts[], const int sent_offsets[], MPI_Datatype sent_type, void *got,
                 const int got_counts[], const int got_offsets[], MPI_Datatype got_type, MPI_Comm comm, MPI_Info info,
                 MPI_Request *request)
{
    int result = REAL_NOW(LIBRARY_INIT)(sent, sent_counts, sent_offsets, sent_type, got, got_counts, got_offsets, got_type,
                                        comm, info, request);
    librarys = *request;
    return result;
}

int PMPI_Start(MPI_Request *request)
{
    if (are("quick") && *request == librarys)
        usleep(4 * LONG_MICROSECONDS);
    return REAL(PMPI_Start)(request);
}

int PMPI_Request_free(MPI_Request *request)
{
    if (*request == librarys)
        librarys = MPI_REQUEST_NULL;
    return REAL(PMPI_Request_free)(request);
}
