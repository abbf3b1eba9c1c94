/* What the programs share that compare libsplace's dense collectives with the library's own. */
#define _GNU_SOURCE
#include <dlfcn.h>

#include "check.h"
#include "persistent.h"

/* Importing the library's own calls would switch the schedules off. */
#define CALL(name, lower, ...)                                                                                         \
    (way == LIBRARY       ? ((__typeof__(&MPI_##name))dlsym(RTLD_DEFAULT, "PMPI_" #name))(__VA_ARGS__, comm)           \
     : way == BLOCKING    ? MPI_##name(__VA_ARGS__, comm)                                                              \
     : way == NONBLOCKING ? MPI_I##lower(__VA_ARGS__, comm, &request)                                                  \
                          : PERSISTENT(name)(__VA_ARGS__, comm, MPI_INFO_NULL, &request))

enum way { LIBRARY, BLOCKING, NONBLOCKING, REPEATED };

/* Collective. Reads a rank for each process, and returns a communicator with those ranks. */
static inline MPI_Comm comm_read(FILE *file, int *rank)
{
    MPI_Comm comm;
    for (int process = 0, key; process < size_of(MPI_COMM_WORLD) && fscanf(file, "%d", &key) == 1; process++)
        *rank = process == rank_in(MPI_COMM_WORLD) ? key : *rank;
    MPI_Comm_split(MPI_COMM_WORLD, 0, *rank, &comm);
    return comm;
}
