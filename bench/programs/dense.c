/* Times a dense collective in SimGrid at each size: the library's own, then the call that a program would make.
 *
 *   dense bcast|gather|allgather|alltoall BYTES...
 */
#include <stdbool.h>

#include "simulated.h"

/* The library makes its own communicators on the first call, and the runtime's trial is over within 22. */
enum { LIBRARY_WARM_UPS = 1, RUNTIME_WARM_UPS = 22 };

static void collective_call(const char *name, bool is_own, char *out, char *in, int bytes)
{
    if (strcmp(name, "bcast") == 0)
        (is_own ? PMPI_Bcast : MPI_Bcast)(in, bytes, MPI_BYTE, 0, MPI_COMM_WORLD);
    else if (strcmp(name, "gather") == 0)
        (is_own ? PMPI_Gather : MPI_Gather)(out, bytes, MPI_BYTE, in, bytes, MPI_BYTE, 0, MPI_COMM_WORLD);
    else if (strcmp(name, "allgather") == 0)
        (is_own ? PMPI_Allgather : MPI_Allgather)(out, bytes, MPI_BYTE, in, bytes, MPI_BYTE, MPI_COMM_WORLD);
    else
        (is_own ? PMPI_Alltoall : MPI_Alltoall)(out, bytes, MPI_BYTE, in, bytes, MPI_BYTE, MPI_COMM_WORLD);
}

static void collective_time(const char *name, bool is_own, char *buffer, int bytes)
{
    char *in = buffer + (1 << 28);
    for (int call = 0; call < (is_own ? LIBRARY_WARM_UPS : RUNTIME_WARM_UPS); call++)
        collective_call(name, is_own, buffer, in, bytes);
    double start = clock_start();
    collective_call(name, is_own, buffer, in, bytes);
    clock_stop(start);
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    char *buffer = buffer_share((size_t)1 << 29);
    for (int size = 2; size < argc; size++) {
        collective_time(argv[1], true, buffer, atoi(argv[size]));
        collective_time(argv[1], false, buffer, atoi(argv[size]));
    }
    MPI_Finalize();
    return 0;
}
