/* Traffic of every kind for the matching trace, on four ranks. Each part has its own tags. */
#define _GNU_SOURCE
#include <pthread.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "check.h"

enum { RANKS = 4, FLOOD = 100, THREADS = 3, THREAD_MESSAGES = 20 };

static int rank, next, previous, in[RANKS], out[RANKS];

static time_t skew;

/* Takes the place of the C library's, so that ranks can have clocks as far apart as those of different hosts. */
int clock_gettime(clockid_t clock, struct timespec *time)
{
    int result = (int)syscall(SYS_clock_gettime, clock, time);
    time->tv_sec += clock == CLOCK_MONOTONIC ? skew : 0;
    return result;
}

static void ring_pass(MPI_Comm comm, int tag)
{
    int own = rank_in(comm), size = size_of(comm), got;
    MPI_Sendrecv(&own, 1, MPI_INT, (own + 1) % size, tag, &got, 1, MPI_INT, (own + size - 1) % size, tag, comm,
                 MPI_STATUS_IGNORE);
    CHECK(got == (own + size - 1) % size);
}

static void sends_make(MPI_Comm comm)
{
    MPI_Request requests[2];
    MPI_Irecv(in, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, comm, &requests[0]);
    MPI_Ssend(out, 1, MPI_INT, next, 1, comm);
    MPI_Wait(&requests[0], MPI_STATUS_IGNORE);
    MPI_Sendrecv_replace(in, 1, MPI_INT, next, 2, previous, 2, comm, MPI_STATUS_IGNORE);
    MPI_Send(out, 1, MPI_INT, MPI_PROC_NULL, 99, comm);
    MPI_Recv(in, 1, MPI_INT, MPI_PROC_NULL, 99, comm, MPI_STATUS_IGNORE);
    MPI_Recv_init(in, 1, MPI_INT, previous, 3, comm, &requests[0]);
    MPI_Send_init(out, 1, MPI_INT, next, 3, comm, &requests[1]);
    for (int turn = 0; turn < 3; turn++) {
        MPI_Startall(2, requests);
        MPI_Waitall(2, requests, MPI_STATUSES_IGNORE);
    }
    MPI_Request_free(&requests[0]);
    MPI_Request_free(&requests[1]);
    MPI_Irecv(in, 1, MPI_INT, previous, 98, comm, &requests[0]);
    MPI_Cancel(&requests[0]);
    MPI_Wait(&requests[0], MPI_STATUS_IGNORE);
#if MPI_VERSION >= 4
    MPI_Isend_c(out, 1, MPI_INT, next, 4, comm, &requests[0]);
    MPI_Recv_c(in, 1, MPI_INT, previous, 4, comm, MPI_STATUS_IGNORE);
    MPI_Wait(&requests[0], MPI_STATUS_IGNORE);
    MPI_Isendrecv(out, 1, MPI_INT, next, 4, in, 1, MPI_INT, previous, 4, comm, &requests[0]);
    MPI_Wait(&requests[0], MPI_STATUS_IGNORE);
    MPI_Precv_init(in, 1, 1, MPI_INT, previous, 4, comm, MPI_INFO_NULL, &requests[0]);
    MPI_Psend_init(out, 1, 1, MPI_INT, next, 4, comm, MPI_INFO_NULL, &requests[1]);
    MPI_Startall(2, requests);
    MPI_Pready(0, requests[1]);
    MPI_Waitall(2, requests, MPI_STATUSES_IGNORE);
    MPI_Request_free(&requests[0]);
    MPI_Request_free(&requests[1]);
#else
    ring_pass(comm, 4);
    ring_pass(comm, 4);
#endif
}

static void probes_make(MPI_Comm comm)
{
    MPI_Request requests[2];
    MPI_Message message;
    MPI_Isend(out, 1, MPI_INT, next, 5, comm, &requests[0]);
    MPI_Issend(out, 1, MPI_INT, next, 6, comm, &requests[1]);
    MPI_Probe(previous, 5, comm, MPI_STATUS_IGNORE);
    MPI_Mprobe(previous, 5, comm, &message, MPI_STATUS_IGNORE);
    MPI_Mrecv(in, 1, MPI_INT, &message, MPI_STATUS_IGNORE);
    for (int is_there = 0; !is_there;)
        MPI_Improbe(previous, 6, comm, &is_there, &message, MPI_STATUS_IGNORE);
    MPI_Mrecv(in, 1, MPI_INT, &message, MPI_STATUS_IGNORE);
    MPI_Waitall(2, requests, MPI_STATUSES_IGNORE);
}

static void communicators_use(void)
{
    MPI_Comm made[5], half, bridge;
    MPI_Request request;
    MPI_Comm_dup(MPI_COMM_WORLD, &made[0]);
    MPI_Comm_idup(MPI_COMM_WORLD, &made[1], &request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    MPI_Comm_split(MPI_COMM_WORLD, 0, -rank, &made[2]);
    MPI_Comm_split(MPI_COMM_WORLD, rank == 0, rank, &half);
    MPI_Intercomm_create(half, 0, MPI_COMM_WORLD, rank == 0, 0, &bridge);
    MPI_Intercomm_merge(bridge, rank > 0, &made[3]);
    MPI_Cart_create(MPI_COMM_WORLD, 1, (int[]){RANKS}, (int[]){0}, 0, &made[4]);
    MPI_Gather(out, 1, MPI_INT, in, 1, MPI_INT, rank == 0 ? MPI_ROOT : 0, bridge);
    MPI_Neighbor_alltoall(out, 1, MPI_INT, in, 1, MPI_INT, made[4]);
    for (int index = 0; index < 5; index++) {
        ring_pass(made[index], 7);
        MPI_Comm_free(&made[index]);
    }
    /* It may well get a handle that was just freed. */
    MPI_Comm_dup(MPI_COMM_WORLD, &made[0]);
    ring_pass(made[0], 7);
}

static void collectives_call(MPI_Comm comm)
{
    int counts[RANKS] = {1, 0, 1, 1}, offsets[RANKS] = {0, 1, 2, 3};
    MPI_Request request;
    MPI_Gatherv(rank == 2 ? MPI_IN_PLACE : out, counts[rank], MPI_INT, in, rank == 2 ? counts : NULL, offsets, MPI_INT,
                2, comm);
    MPI_Scatter(out, 1, MPI_INT, in, 1, MPI_INT, 1, comm);
    MPI_Alltoall(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, in, 1, MPI_INT, comm);
    MPI_Ibcast(in, 1, MPI_INT, 3, comm, &request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    MPI_Allreduce(out, in, 1, MPI_INT, MPI_SUM, comm);
#if MPI_VERSION >= 4
    MPI_Reduce_init(out, in, 1, MPI_INT, MPI_SUM, 1, comm, MPI_INFO_NULL, &request);
    for (int turn = 0; turn < 2; turn++) {
        MPI_Start(&request);
        MPI_Wait(&request, MPI_STATUS_IGNORE);
    }
    MPI_Request_free(&request);
#else
    for (int turn = 0; turn < 2; turn++)
        MPI_Reduce(out, in, 1, MPI_INT, MPI_SUM, 1, comm);
#endif
}

static void *thread_run(void *comm)
{
    MPI_Comm own;
    MPI_Request requests[2 * THREAD_MESSAGES];
    MPI_Comm_dup(*(MPI_Comm *)comm, &own);
    for (int index = 0; index < THREAD_MESSAGES; index++) {
        MPI_Irecv(NULL, 0, MPI_INT, previous, 8, own, &requests[2 * index]);
        MPI_Isend(NULL, 0, MPI_INT, next, 8, own, &requests[2 * index + 1]);
    }
    MPI_Waitall(2 * THREAD_MESSAGES, requests, MPI_STATUSES_IGNORE);
    MPI_Comm_free(&own);
    return NULL;
}

static void threads_run(void)
{
    pthread_t threads[THREADS];
    MPI_Comm comms[THREADS];
    for (int index = 0; index < THREADS; index++)
        MPI_Comm_dup(MPI_COMM_WORLD, &comms[index]);
    for (int index = 0; index < THREADS; index++)
        pthread_create(&threads[index], NULL, thread_run, &comms[index]);
    for (int index = 0; index < THREADS; index++)
        pthread_join(threads[index], NULL);
}

/* Rank 0 takes rank 1's messages newest first. One more is sent during a pause, and received after it. */
static void flood_drain(MPI_Comm comm)
{
    MPI_Request requests[FLOOD + 1];
    MPI_Pcontrol(0);
    if (rank == 1)
        MPI_Isend(out, 1, MPI_INT, 0, FLOOD, comm, &requests[FLOOD]);
    MPI_Pcontrol(1);
    for (int tag = 0; rank == 1 && tag < FLOOD; tag++)
        MPI_Isend(out, 1, MPI_INT, 0, tag, comm, &requests[tag]);
    MPI_Pcontrol(0);
    MPI_Barrier(comm);
    MPI_Pcontrol(1);
    for (int tag = FLOOD; rank == 0 && tag >= 0; tag--)
        MPI_Recv(in, 1, MPI_INT, 1, tag, comm, MPI_STATUS_IGNORE);
    if (rank == 1)
        MPI_Waitall(FLOOD + 1, requests, MPI_STATUSES_IGNORE);
}

int main(int argc, char **argv)
{
    int level;
    const char *process = getenv("PMI_RANK") ? getenv("PMI_RANK") : getenv("OMPI_COMM_WORLD_RANK");
    skew = argc > 2 && process ? atoi(process) * atoi(argv[2]) : 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_MULTIPLE, &level);
    rank = rank_in(MPI_COMM_WORLD);
    next = (rank + 1) % RANKS;
    previous = (rank + RANKS - 1) % RANKS;
    if (argc > 1) {
        flood_drain(MPI_COMM_WORLD);
    } else {
        CHECK(level == MPI_THREAD_MULTIPLE && size_of(MPI_COMM_WORLD) == RANKS);
        sends_make(MPI_COMM_WORLD);
        probes_make(MPI_COMM_WORLD);
        communicators_use();
        collectives_call(MPI_COMM_WORLD);
        threads_run();
    }
    MPI_Finalize();
    return 0;
}
