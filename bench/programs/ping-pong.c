/* The round trip of an 8-byte ping-pong, past the wrappers and through them. */
#include "turns.h"

static int rank;

static void round_trip(int is_wrapped)
{
    double value = 0;
    for (int step = rank; step < rank + 2; step++) {
        if (step % 2 == 0)
            (is_wrapped ? MPI_Send : PMPI_Send)(&value, 1, MPI_DOUBLE, 1 - rank, 0, MPI_COMM_WORLD);
        else
            (is_wrapped ? MPI_Recv : PMPI_Recv)(&value, 1, MPI_DOUBLE, 1 - rank, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    turns_time(round_trip, 2000);
    MPI_Finalize();
    return 0;
}
