/* An 8-byte MPI_Neighbor_alltoall between two ranks that EDGES edges join each way: the library's, and the executor's.
 * The library's is looked up by name, since a program that imports it gets no schedules.
 */
#define _GNU_SOURCE
#include <dlfcn.h>

#include "turns.h"

static MPI_Comm graph;
static double out[256], in[256];
static __typeof__(MPI_Neighbor_alltoall) *ways[2];

static void exchange(int way)
{
    ways[way](out, 1, MPI_DOUBLE, in, 1, MPI_DOUBLE, graph);
}

int main(int argc, char **argv)
{
    int rank, peers[256], edges = atoi(argv[1]);
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    for (int slot = 0; slot < edges; slot++)
        peers[slot] = 1 - rank;
    MPI_Dist_graph_create_adjacent(MPI_COMM_WORLD, edges, peers, peers, edges, peers, peers, MPI_INFO_NULL, 0, &graph);
    ways[0] = (__typeof__(ways[0]))dlsym(RTLD_DEFAULT, "PMPI_Neighbor_alltoall");
    ways[1] = MPI_Neighbor_alltoall;
    turns_time(exchange, 200);
    MPI_Finalize();
    return 0;
}
