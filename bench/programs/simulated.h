/* For programs that SimGrid times with libsplace linked in. They are linked with --wrap=memcpy and --wrap=PMPI_Isend,
 * so that the runtime's copying, which would otherwise be free, takes simulated time.
 */
#include <mpi.h>
#include <simgrid/actor.h>
#include <simgrid/engine.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double COPY_LATENCY = 10e-9, COPY_BANDWIDTH = 8e9;

static double copying;

/* Only the time matters here, and the buffers overlap. */
void *__wrap_memcpy(void *to, const void *from, size_t bytes)
{
    copying += COPY_LATENCY + (double)bytes / COPY_BANDWIDTH;
    return bytes <= 256 ? memmove(to, from, bytes) : to;
}

static void copying_pay(void)
{
    if (copying > 0)
        sg_actor_sleep_for(copying);
    copying = 0;
}

int __real_PMPI_Isend(const void *buffer, int count, MPI_Datatype type, int peer, int tag, MPI_Comm comm, MPI_Request *request);

int __wrap_PMPI_Isend(const void *buffer, int count, MPI_Datatype type, int peer, int tag, MPI_Comm comm, MPI_Request *request)
{
    copying_pay();
    return __real_PMPI_Isend(buffer, count, type, peer, tag, comm, request);
}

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
    sg_actor_sleep_for(start + 1e-3 - simgrid_get_clock());
    copying = 0;
    return start + 1e-3;
}

/* Collective. Prints the slowest rank's microseconds. */
static void clock_stop(double start)
{
    int rank;
    copying_pay();
    double own = simgrid_get_clock() - start, slowest;
    /* A rank that is through must not disturb the others. */
    sg_actor_sleep_for(10);
    PMPI_Reduce(&own, &slowest, 1, MPI_DOUBLE, MPI_MAX, 0, MPI_COMM_WORLD);
    PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (rank == 0)
        printf("%.1f\n", slowest * 1e6);
}
