/* Makes, uses and frees COUNT communicators, with the ranks in the next of ORDERS different orders each time. */
#include "check.h"

/* This rank's place in the permutation with that number. */
static int place_in(int order, int rank, int size)
{
    int places[64];
    for (int filled = 0; filled < size; order /= ++filled) {
        int other = order % (filled + 1);
        places[filled] = filled;
        places[filled] = places[other];
        places[other] = filled;
    }
    return places[rank];
}

int main(int argc, char **argv)
{
    char byte = 0;
    MPI_Init(&argc, &argv);
    int size = size_of(MPI_COMM_WORLD);
    for (int made = 0; made < atoi(argv[1]); made++) {
        MPI_Comm comm;
        MPI_Comm_split(MPI_COMM_WORLD, 0, place_in(made % atoi(argv[2]), rank_in(MPI_COMM_WORLD), size), &comm);
        int rank = rank_in(comm);
        MPI_Sendrecv_replace(&byte, 1, MPI_CHAR, (rank + 1) % size, 0, (rank + size - 1) % size, 0, comm,
                             MPI_STATUS_IGNORE);
        MPI_Comm_free(&comm);
    }
    MPI_Finalize();
    return 0;
}
