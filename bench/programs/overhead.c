/* A collective with blocks of 8 bytes between two ranks: the library's, and the executor's.
 *
 *   overhead CALL [EDGES]
 *
 * CALL is alltoall, allgather, allreduce, or neighbor-alltoall(v) on a graph in which EDGES edges join the ranks each
 * way. The library's is looked up by name, since a program that imports it gets no schedules.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <string.h>

#include "turns.h"

enum { MOST_EDGES = 256 };

static MPI_Comm graph;
static long out[MOST_EDGES], in[MOST_EDGES];
static int ones[MOST_EDGES], places[MOST_EDGES];
static void *library;

#define EITHER(name, way) (way ? name : (__typeof__(name) *)library)

static void neighbor_alltoall(int way)
{
    EITHER(MPI_Neighbor_alltoall, way)(out, 1, MPI_LONG, in, 1, MPI_LONG, graph);
}

static void neighbor_alltoallv(int way)
{
    EITHER(MPI_Neighbor_alltoallv, way)(out, ones, places, MPI_LONG, in, ones, places, MPI_LONG, graph);
}

static void alltoall(int way)
{
    EITHER(MPI_Alltoall, way)(out, 1, MPI_LONG, in, 1, MPI_LONG, MPI_COMM_WORLD);
}

static void allgather(int way)
{
    EITHER(MPI_Allgather, way)(out, 1, MPI_LONG, in, 1, MPI_LONG, MPI_COMM_WORLD);
}

static void allreduce(int way)
{
    EITHER(MPI_Allreduce, way)(out, in, 1, MPI_LONG, MPI_SUM, MPI_COMM_WORLD);
}

static const struct {
    const char *word, *symbol;
    void (*work)(int way);
} CALLS[] = {
    {"neighbor-alltoall", "PMPI_Neighbor_alltoall", neighbor_alltoall},
    {"neighbor-alltoallv", "PMPI_Neighbor_alltoallv", neighbor_alltoallv},
    {"alltoall", "PMPI_Alltoall", alltoall},
    {"allgather", "PMPI_Allgather", allgather},
    {"allreduce", "PMPI_Allreduce", allreduce},
};

int main(int argc, char **argv)
{
    int rank, peers[MOST_EDGES], edges = argc > 2 ? atoi(argv[2]) : 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    for (int slot = 0; slot < MOST_EDGES; slot++) {
        peers[slot] = 1 - rank;
        ones[slot] = 1;
        places[slot] = slot;
    }
    MPI_Dist_graph_create_adjacent(MPI_COMM_WORLD, edges, peers, ones, edges, peers, ones, MPI_INFO_NULL, 0, &graph);
    for (size_t call = 0; call < sizeof CALLS / sizeof *CALLS; call++) {
        library = dlsym(RTLD_DEFAULT, CALLS[call].symbol);
        if (strcmp(argv[1], CALLS[call].word) == 0)
            turns_time(CALLS[call].work, 200);
    }
    MPI_Finalize();
    return 0;
}
