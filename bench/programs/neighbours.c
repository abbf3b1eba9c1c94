/* Times a neighbourhood collective in SimGrid, which lacks graph topologies, so the direct exchange stands in here.
 *
 *   neighbours GRAPH allgather|alltoall BYTES
 *
 * GRAPH is a file of 32-bit words: for each rank an offset, and there its in-degree, out-degree, sources and targets.
 */
#include "simulated.h"

static int degrees[2], *sources, *targets;

int PMPI_Dist_graph_create_adjacent(MPI_Comm old, int in_count, const int *in, const int *in_weights, int out_count,
                                    const int *out, const int *out_weights, MPI_Info info, int reorder, MPI_Comm *made)
{
    (void)in_count, (void)in, (void)in_weights, (void)out_count, (void)out, (void)out_weights, (void)info, (void)reorder;
    return PMPI_Comm_dup(old, made);
}

int PMPI_Topo_test(MPI_Comm comm, int *kind)
{
    *kind = comm == MPI_COMM_WORLD ? MPI_UNDEFINED : MPI_DIST_GRAPH;
    return MPI_SUCCESS;
}

int PMPI_Dist_graph_neighbors_count(MPI_Comm comm, int *in_count, int *out_count, int *is_weighted)
{
    (void)comm;
    *in_count = degrees[0], *out_count = degrees[1], *is_weighted = 0;
    return MPI_SUCCESS;
}

int PMPI_Dist_graph_neighbors(MPI_Comm comm, int in_count, int *in, int *in_weights, int out_count, int *out, int *out_weights)
{
    (void)comm, (void)in_weights, (void)out_weights;
    memmove(in, sources, (size_t)in_count * sizeof *in);
    memmove(out, targets, (size_t)out_count * sizeof *out);
    return MPI_SUCCESS;
}

static int exchange(const char *out, size_t stride, char *in, int bytes, MPI_Comm comm)
{
    MPI_Request *requests = calloc((size_t)(degrees[0] + degrees[1]), sizeof(MPI_Request));
    for (int slot = 0; slot < degrees[0]; slot++)
        PMPI_Irecv(in + (size_t)slot * (size_t)bytes, bytes, MPI_BYTE, sources[slot], 0, comm, &requests[slot]);
    for (int slot = 0; slot < degrees[1]; slot++)
        PMPI_Isend(out + (size_t)slot * stride, bytes, MPI_BYTE, targets[slot], 0, comm, &requests[degrees[0] + slot]);
    PMPI_Waitall(degrees[0] + degrees[1], requests, MPI_STATUSES_IGNORE);
    free(requests);
    return MPI_SUCCESS;
}

int PMPI_Neighbor_allgather(const void *out, int bytes, MPI_Datatype type, void *in, int count, MPI_Datatype same, MPI_Comm comm)
{
    (void)type, (void)count, (void)same;
    return exchange(out, 0, in, bytes, comm);
}

int PMPI_Neighbor_alltoall(const void *out, int bytes, MPI_Datatype type, void *in, int count, MPI_Datatype same, MPI_Comm comm)
{
    (void)type, (void)count, (void)same;
    return exchange(out, (size_t)bytes, in, bytes, comm);
}

static void words_read(FILE *file, int *words, int count)
{
    if (fread(words, sizeof *words, (size_t)count, file) != (size_t)count)
        abort();
}

static void graph_read(const char *path, int rank)
{
    int offset;
    FILE *file = fopen(path, "rb");
    fseek(file, 4L * rank, SEEK_SET);
    words_read(file, &offset, 1);
    fseek(file, 4L * offset, SEEK_SET);
    words_read(file, degrees, 2);
    words_read(file, sources = calloc((size_t)(degrees[0] + degrees[1]), sizeof(int)), degrees[0] + degrees[1]);
    targets = sources + degrees[0];
    fclose(file);
}

int main(int argc, char **argv)
{
    int rank, is_gather = strcmp(argv[2], "allgather") == 0;
    MPI_Comm graph;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    graph_read(argv[1], rank);
    MPI_Dist_graph_create_adjacent(MPI_COMM_WORLD, degrees[0], sources, MPI_UNWEIGHTED, degrees[1], targets, MPI_UNWEIGHTED,
                                   MPI_INFO_NULL, 0, &graph);
    char *buffer = buffer_share((size_t)1 << 29);
    int bytes = atoi(argv[3]);
    double start = clock_start();
    (is_gather ? MPI_Neighbor_allgather : MPI_Neighbor_alltoall)(buffer, bytes, MPI_BYTE, buffer + (1 << 28), bytes, MPI_BYTE, graph);
    clock_stop(start);
    MPI_Finalize();
    return 0;
}
