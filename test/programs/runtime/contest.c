/* Ten gathers, in which the way that the argument names is slowed down in one rank: "library", "schedule" or "none". */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <unistd.h>

#include "check.h"

static const char *slow;

static void delay(const char *way)
{
    if (strcmp(slow, way) == 0 && rank_in(MPI_COMM_WORLD) == 1)
        usleep(200000);
}

/* The program exports these two, so they come before the library's own. */
int PMPI_Gather(const void *out, int count, MPI_Datatype type, void *in, int room, MPI_Datatype same, int root, MPI_Comm comm)
{
    delay("library");
    return ((__typeof__(&PMPI_Gather))dlsym(RTLD_NEXT, __func__))(out, count, type, in, room, same, root, comm);
}

int PMPI_Isend(const void *buffer, int count, MPI_Datatype type, int target, int tag, MPI_Comm comm, MPI_Request *request)
{
    delay("schedule");
    return ((__typeof__(&PMPI_Isend))dlsym(RTLD_NEXT, __func__))(buffer, count, type, target, tag, comm, request);
}

int main(int argc, char **argv)
{
    int all[64];
    slow = argv[1];
    MPI_Init(&argc, &argv);
    for (int round = 0; round < 10; round++) {
        MPI_Gather((int[]){rank_in(MPI_COMM_WORLD) + round}, 1, MPI_INT, all, 1, MPI_INT, 0, MPI_COMM_WORLD);
        for (int rank = 0; rank < size_of(MPI_COMM_WORLD) && rank_in(MPI_COMM_WORLD) == 0; rank++)
            CHECK(all[rank] == rank + round);
    }
    MPI_Finalize();
    return 0;
}
