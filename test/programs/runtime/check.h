/* What the runtime's test programs share. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) ((condition) ? (void)0 : check_fail(#condition, __LINE__))

static inline void check_fail(const char *condition, int line)
{
    fprintf(stderr, "line %d: %s does not hold\n", line, condition);
    exit(1);
}

static inline int rank_in(MPI_Comm comm)
{
    int rank;
    MPI_Comm_rank(comm, &rank);
    return rank;
}

static inline int size_of(MPI_Comm comm)
{
    int size;
    MPI_Comm_size(comm, &size);
    return size;
}

/* The same in all ranks for the same arguments. */
static inline int chance(int seed, int a, int b, int limit)
{
    unsigned hash = ((unsigned)seed * 1000003u + (unsigned)a * 1009u + (unsigned)b) * 2654435761u;
    return (int)((hash ^ hash >> 15) * 2246822519u >> 8) % limit;
}

/* Collective. Prints each rank's value on one line, in rank order. */
static inline void values_print(const char *title, int value)
{
    int values[256];
    MPI_Gather(&value, 1, MPI_INT, values, 1, MPI_INT, 0, MPI_COMM_WORLD);
    if (rank_in(MPI_COMM_WORLD) != 0)
        return;
    printf("%s", title);
    for (int rank = 0; rank < size_of(MPI_COMM_WORLD); rank++)
        printf(" %d", values[rank]);
    printf("\n");
    fflush(stdout);
}
