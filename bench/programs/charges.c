/* Makes a rank pay simulated time for each copy, and OVERHEAD seconds for each send and receive. It is linked with
 * --wrap. A rank pays at a send, once it owes more than the seconds in GRAIN, which keeps the number of events down.
 */
#include <mpi.h>
#include <simgrid/actor.h>
#include <stdlib.h>
#include <string.h>

static const double COPY_LATENCY = 10e-9, COPY_BANDWIDTH = 8e9;

static double owed, overhead, grain;

__attribute__((constructor)) static void charges_read(void)
{
    overhead = atof(getenv("OVERHEAD"));
    grain = atof(getenv("GRAIN"));
}

double charges_take(void)
{
    double taken = owed;
    owed = 0;
    return taken;
}

/* Only the time matters, and the buffers overlap. Short copies may be of sizes, which must arrive. */
void *__wrap_memcpy(void *to, const void *from, size_t bytes)
{
    owed += COPY_LATENCY + (double)bytes / COPY_BANDWIDTH;
    return bytes <= 256 ? memmove(to, from, bytes) : to;
}

__typeof__(PMPI_Isend) __real_PMPI_Isend;
__typeof__(PMPI_Irecv) __real_PMPI_Irecv;

int __wrap_PMPI_Isend(const void *buffer, int count, MPI_Datatype type, int peer, int tag, MPI_Comm comm, MPI_Request *request)
{
    if ((owed += overhead) >= grain)
        sg_actor_sleep_for(charges_take());
    return __real_PMPI_Isend(buffer, count, type, peer, tag, comm, request);
}

int __wrap_PMPI_Irecv(void *buffer, int count, MPI_Datatype type, int peer, int tag, MPI_Comm comm, MPI_Request *request)
{
    owed += overhead;
    return __real_PMPI_Irecv(buffer, count, type, peer, tag, comm, request);
}
