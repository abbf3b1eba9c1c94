/* An 8-byte ping-pong, in turns through the wrappers and past them. Prints the median nanoseconds of each way. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

enum { TURNS = 401, TRIPS = 2000 };

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

int main(int argc, char **argv)
{
    static double seconds[2][TURNS];
    int rank;
    double value = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    for (int turn = 0; turn < 2 * TURNS; turn++) {
        int is_wrapped = turn % 2;
        double began = MPI_Wtime();
        for (int step = rank; step < 2 * TRIPS + rank; step++) {
            if (step % 2 == 0)
                (is_wrapped ? MPI_Send : PMPI_Send)(&value, 1, MPI_DOUBLE, 1 - rank, 0, MPI_COMM_WORLD);
            else
                (is_wrapped ? MPI_Recv : PMPI_Recv)(&value, 1, MPI_DOUBLE, 1 - rank, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        }
        seconds[is_wrapped][turn / 2] = (MPI_Wtime() - began) / (2 * TRIPS);
    }
    for (int way = 0; way < 2 && rank == 0; way++) {
        qsort(seconds[way], TURNS, sizeof(double), compare);
        printf("%.1f\n", seconds[way][TURNS / 2] * 1e9);
    }
    MPI_Finalize();
    return 0;
}
