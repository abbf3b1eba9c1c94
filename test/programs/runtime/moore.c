/* An unmodified program: 20 exchanges of COUNT ints with all eight neighbours on a periodic SIDE x SIDE grid.
 *
 *   moore SIDE COUNT [stall]
 *
 * With "stall" it makes a nonblocking one instead, during which odd ranks block until even ranks have finished it.
 */
#include "check.h"

int main(int argc, char **argv)
{
    MPI_Comm graph, copy;
    MPI_Request request;
    MPI_Init(&argc, &argv);
    int side = atoi(argv[1]), count = atoi(argv[2]), rank = rank_in(MPI_COMM_WORLD), peers[8], slots = 0;
    for (int cell = 8; cell >= 0; cell--)
        if (cell != 4)
            peers[slots++] = (rank / side + cell / 3 - 1 + side) % side * side + (rank + cell % 3 - 1 + side) % side;
    MPI_Dist_graph_create_adjacent(MPI_COMM_WORLD, 8, peers, MPI_UNWEIGHTED, 8, peers, MPI_UNWEIGHTED, MPI_INFO_NULL, 0, &graph);
    MPI_Comm_dup(graph, &copy);
    int *out = calloc(8 * (size_t)count, sizeof *out), *in = calloc(8 * (size_t)count, sizeof *in);
    for (int round = 0; round < (argc > 3 ? 1 : 20); round++) {
        for (int index = 0; index < 8 * count; index++)
            out[index] = (round * 100 + rank) * 100 + peers[index / count];
        if (argc > 3) {
            MPI_Ineighbor_alltoall(out, count, MPI_INT, in, count, MPI_INT, graph, &request);
            if (rank % 2)
                MPI_Recv(NULL, 0, MPI_INT, rank - 1, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
            MPI_Wait(&request, MPI_STATUS_IGNORE);
            if (rank % 2 == 0)
                MPI_Send(NULL, 0, MPI_INT, rank + 1, 0, MPI_COMM_WORLD);
        } else {
            MPI_Neighbor_alltoall(out, count, MPI_INT, in, count, MPI_INT, round % 2 ? copy : graph);
        }
        for (int index = 0; index < 8 * count; index++)
            CHECK(in[index] == (round * 100 + peers[index / count]) * 100 + rank);
    }
    MPI_Finalize();
    return 0;
}
