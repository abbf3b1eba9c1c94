/* The round trip of 8 bytes between two ranks, past the wrappers and through them.
 *
 *   ping-pong blocking | nonblocking | allreduce | threaded
 *
 * "threaded" is blocking under MPI_THREAD_MULTIPLE. For "allreduce" a round trip is two calls.
 */
#include <string.h>

#include "turns.h"

#define CALL(name) (is_wrapped ? MPI_##name : PMPI_##name)

static int rank;
static double value;

static void blocking_trip(int is_wrapped)
{
    for (int step = rank; step < rank + 2; step++) {
        if (step % 2 == 0)
            CALL(Send)(&value, 1, MPI_DOUBLE, 1 - rank, 0, MPI_COMM_WORLD);
        else
            CALL(Recv)(&value, 1, MPI_DOUBLE, 1 - rank, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
}

static void nonblocking_trip(int is_wrapped)
{
    for (int step = rank; step < rank + 2; step++) {
        MPI_Request request;
        if (step % 2 == 0)
            CALL(Isend)(&value, 1, MPI_DOUBLE, 1 - rank, 0, MPI_COMM_WORLD, &request);
        else
            CALL(Irecv)(&value, 1, MPI_DOUBLE, 1 - rank, 0, MPI_COMM_WORLD, &request);
        CALL(Wait)(&request, MPI_STATUS_IGNORE);
    }
}

static void allreduce_trip(int is_wrapped)
{
    for (int step = 0; step < 2; step++)
        CALL(Allreduce)(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}

int main(int argc, char **argv)
{
    const char *form = argv[1];
    int level;
    MPI_Init_thread(&argc, &argv, strcmp(form, "threaded") == 0 ? MPI_THREAD_MULTIPLE : MPI_THREAD_SINGLE, &level);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (strcmp(form, "allreduce") == 0)
        turns_time(allreduce_trip, 500);
    else
        turns_time(strcmp(form, "nonblocking") == 0 ? nonblocking_trip : blocking_trip, 500);
    MPI_Finalize();
    return 0;
}
