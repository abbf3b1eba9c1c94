/* A persistent MPI_Neighbor_alltoall between two ranks that EDGES edges join each way: the library's, and libsplace's.
 *
 *   puts EDGES BYTES
 */
#define _GNU_SOURCE
#include <dlfcn.h>

#include "turns.h"

#if MPI_VERSION >= 4 || OMPI_MAJOR_VERSION >= 5
#define INIT MPI_Neighbor_alltoall_init
#define LIBRARY_INIT "PMPI_Neighbor_alltoall_init"
#else
#include <mpi-ext.h>
#define INIT MPIX_Neighbor_alltoall_init
#define LIBRARY_INIT "PMPIX_Neighbor_alltoall_init"
#endif

enum { MOST_EDGES = 256 };

static MPI_Request requests[2];
static __typeof__(MPI_Start) *starts[2];
static __typeof__(MPI_Wait) *waits[2];

static void exchange(int way)
{
    starts[way](&requests[way]);
    waits[way](&requests[way], MPI_STATUS_IGNORE);
}

int main(int argc, char **argv)
{
    int rank, peers[MOST_EDGES], edges = atoi(argv[1]), bytes = atoi(argv[2]);
    char *out = calloc((size_t)edges, (size_t)bytes), *in = calloc((size_t)edges, (size_t)bytes);
    MPI_Comm graph;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    for (int slot = 0; slot < MOST_EDGES; slot++)
        peers[slot] = 1 - rank;
    MPI_Dist_graph_create_adjacent(MPI_COMM_WORLD, edges, peers, peers, edges, peers, peers, MPI_INFO_NULL, 0, &graph);
    /* The library's are looked up by name, since a program that imports them gets no schedules. */
    __typeof__(INIT) *inits[] = {dlsym(RTLD_DEFAULT, LIBRARY_INIT), INIT};
    starts[0] = dlsym(RTLD_DEFAULT, "PMPI_Start"), starts[1] = MPI_Start;
    waits[0] = dlsym(RTLD_DEFAULT, "PMPI_Wait"), waits[1] = MPI_Wait;
    for (int way = 0; way < 2; way++)
        inits[way](out, bytes, MPI_BYTE, in, bytes, MPI_BYTE, graph, MPI_INFO_NULL, &requests[way]);
    turns_time(exchange, bytes < 1000 ? 20 : 2);
    for (int way = 0; way < 2; way++)
        MPI_Request_free(&requests[way]);
    MPI_Finalize();
    return 0;
}
