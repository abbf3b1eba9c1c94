/* Rank 0 comes late to one call of each kind. Rank 1 prints how long it was in each, by its own clock.
 * "flipped" has the two ranks in the other order, so the profile keeps it apart from the world.
 */
#include <time.h>
#include <unistd.h>

#include "check.h"

enum { LATENESS = 100000, LONG_MESSAGE = 1 << 16, QUICK_CALLS = 2000 };

static int rank;
static char message[LONG_MESSAGE];

static double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

#define LATE(kind, early_call, late_call)                                                                              \
    do {                                                                                                               \
        MPI_Gather(NULL, 0, MPI_CHAR, NULL, 0, MPI_CHAR, 0, MPI_COMM_WORLD);                                           \
        double began = seconds_now();                                                                                  \
        if (rank == 0 && usleep(LATENESS) == 0)                                                                        \
            late_call;                                                                                                 \
        if (rank == 1 && early_call == MPI_SUCCESS)                                                                    \
            printf("%s %.9f\n", kind, seconds_now() - began);                                                          \
    } while (0)

static int barrier_in_callback(MPI_Comm comm, int keyval, void *value, void *extra)
{
    (void)comm, (void)keyval, (void)value, (void)extra;
    return MPI_Barrier(MPI_COMM_WORLD);
}

int main(int argc, char **argv)
{
    int keyval, is_there, value = 0;
    MPI_Comm world = MPI_COMM_WORLD, flipped, doomed;
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Message probed;
    MPI_Init(&argc, &argv);
    rank = rank_in(world);
    MPI_Comm_split(world, 0, -rank, &flipped);
    MPI_Comm_dup(world, &doomed);
    MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, barrier_in_callback, &keyval, NULL);
    MPI_Comm_set_attr(doomed, keyval, NULL);

    LATE("receive", MPI_Recv(message, 8, MPI_CHAR, 0, 0, world, MPI_STATUS_IGNORE),
         MPI_Send(message, 8, MPI_CHAR, 1, 0, world));
    if (rank == 1)
        MPI_Irecv(message, LONG_MESSAGE, MPI_CHAR, 1, 0, flipped, &request);
    LATE("wait", MPI_Wait(&request, MPI_STATUS_IGNORE), MPI_Send(message, LONG_MESSAGE, MPI_CHAR, 0, 0, flipped));
    LATE("probe", MPI_Mprobe(1, 0, flipped, &probed, MPI_STATUS_IGNORE), MPI_Send(message, 1, MPI_CHAR, 0, 0, flipped));
    if (rank == 1)
        MPI_Mrecv(message, 1, MPI_CHAR, &probed, MPI_STATUS_IGNORE);
    LATE("setup", MPI_Comm_free(&doomed), MPI_Comm_free(&doomed));
    /* So many quick calls make the recorder sample, and it must still see the long one. */
    for (int call = 0; call < QUICK_CALLS; call++)
        MPI_Iprobe(MPI_PROC_NULL, 0, world, &is_there, MPI_STATUS_IGNORE);
    LATE("allreduce", MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_INT, MPI_SUM, world),
         MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_INT, MPI_SUM, world));
    MPI_Pcontrol(0);
    LATE("barrier", MPI_Barrier(world), MPI_Barrier(world));
    MPI_Finalize();
    return 0;
}
