/* Usage: contest SLOW [CALLS [varying]]
 * Gathers, in which rank 1 is slow in the way that SLOW names: "library", "schedule" or "none". Each call must run in
 * exactly one way. Prints the numbers of the calls that the library ran. With "varying" two sizes alternate in a gatherv.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <unistd.h>

#include "check.h"

enum { DELAY = 100000, RANKS = 64, LARGE = 3 };

static const char *slow = "none";
static int library_calls, sends;

static void delay(const char *way)
{
    if (strcmp(slow, way) == 0 && rank_in(MPI_COMM_WORLD) == 1)
        usleep(DELAY);
}

/* The program exports these three, so they come before the library's own. */
#define LIBRARY(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

int PMPI_Gather(const void *out, int count, MPI_Datatype type, void *in, int room, MPI_Datatype same, int root, MPI_Comm comm)
{
    library_calls++;
    delay("library");
    return LIBRARY(PMPI_Gather)(out, count, type, in, room, same, root, comm);
}

int PMPI_Gatherv(const void *out, int count, MPI_Datatype type, void *in, const int rooms[], const int offsets[],
                 MPI_Datatype same, int root, MPI_Comm comm)
{
    library_calls++;
    delay("library");
    return LIBRARY(PMPI_Gatherv)(out, count, type, in, rooms, offsets, same, root, comm);
}

int PMPI_Isend(const void *buffer, int count, MPI_Datatype type, int target, int tag, MPI_Comm comm, MPI_Request *request)
{
    if (sends++ == 0)
        delay("schedule");
    return LIBRARY(PMPI_Isend)(buffer, count, type, target, tag, comm, request);
}

static void gather_check(int call, int is_varying)
{
    int rank = rank_in(MPI_COMM_WORLD), size = size_of(MPI_COMM_WORLD), count = is_varying && call % 2 ? LARGE : 1;
    int own[LARGE] = {rank + call}, all[RANKS * LARGE], counts[RANKS], offsets[RANKS];
    for (int other = 0; other < size; other++) {
        counts[other] = count;
        offsets[other] = other * count;
    }
    if (is_varying)
        MPI_Gatherv(own, count, MPI_INT, all, counts, offsets, MPI_INT, 0, MPI_COMM_WORLD);
    else
        MPI_Gather(own, 1, MPI_INT, all, 1, MPI_INT, 0, MPI_COMM_WORLD);
    for (int other = 0; other < size && rank == 0; other++)
        CHECK(all[other * count] == other + call);
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    int rank = rank_in(MPI_COMM_WORLD), calls = argc > 2 ? atoi(argv[2]) : 30;
    slow = argv[1];
    for (int call = 1; call <= calls; call++) {
        /* A late rank is not the schedule's fault, though it is late only for the schedule's turns. */
        if (rank == 2 && strcmp(slow, "library") == 0 && call >= 8 && call <= 12 && call % 2 == 0)
            usleep(2 * DELAY);
        library_calls = sends = 0;
        gather_check(call, argc > 3);
        CHECK(rank == 0 || library_calls + (sends > 0) == 1);
        if (rank == 1 && library_calls)
            printf("%d ", call);
    }
    slow = "none";
    MPI_Finalize();
    return 0;
}
