/* Times two ways of doing one thing in turns, so that both meet the same noise. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

enum { TURNS = 401 };

static int seconds_compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Prints the median nanoseconds of work(0) and of work(1). */
static void turns_time(void (*work)(int way), int repeats)
{
    static double seconds[2][TURNS];
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    for (int turn = 0; turn < 2 * TURNS; turn++) {
        double began = MPI_Wtime();
        for (int repeat = 0; repeat < repeats; repeat++)
            work(turn % 2);
        seconds[turn % 2][turn / 2] = (MPI_Wtime() - began) / repeats;
    }
    for (int way = 0; way < 2 && rank == 0; way++) {
        qsort(seconds[way], TURNS, sizeof(double), seconds_compare);
        printf("%.1f\n", seconds[way][TURNS / 2] * 1e9);
    }
}
