/* For programs that SimGrid times, with libsplace and charges.c linked in. */
#include <mpi.h>
#include <simgrid/actor.h>
#include <simgrid/engine.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

double charges_take(void);

/* Collective. All ranks are in one process, so one buffer serves them all, and SimGrid copies nothing that is in it. */
static char *buffer_share(size_t bytes)
{
    int rank;
    PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
    char *buffer = rank == 0 ? SMPI_SHARED_MALLOC(bytes) : NULL;
    PMPI_Bcast(&buffer, sizeof buffer, MPI_BYTE, 0, MPI_COMM_WORLD);
    return buffer;
}

/* Collective. Returns at the same simulated moment in all ranks. */
static double clock_start(void)
{
    double now = simgrid_get_clock(), start;
    PMPI_Allreduce(&now, &start, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    sg_actor_sleep_for(start + 1 - simgrid_get_clock());
    charges_take();
    return start + 1;
}

/* Collective. Prints the slowest rank's microseconds. */
static void clock_stop(double start)
{
    int rank;
    double own = simgrid_get_clock() + charges_take() - start, slowest;
    /* A rank that is through must not disturb the others. */
    sg_actor_sleep_for(10);
    PMPI_Reduce(&own, &slowest, 1, MPI_DOUBLE, MPI_MAX, 0, MPI_COMM_WORLD);
    PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (rank == 0)
        printf("%.1f\n", slowest * 1e6);
}
