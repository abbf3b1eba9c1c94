/* Each thread makes and frees communicators in turning orders, so that handles come back for other ranks. On each it
 * sends one byte to the next world rank, and it sends two on the world that all threads share.
 */
#include <pthread.h>

#include "check.h"

enum { THREADS = 3, ROUNDS = 4, MESSAGES = 20 };

static MPI_Comm parents[THREADS];

static void exchange(MPI_Comm comm, int bytes, int tag)
{
    char out[2] = "", in[MESSAGES][2];
    int rank = rank_in(comm), size = size_of(comm);
    MPI_Request requests[2 * MESSAGES];
    for (int index = 0; index < MESSAGES; index++) {
        MPI_Irecv(in[index], 2, MPI_CHAR, (rank + size - 1) % size, tag, comm, &requests[index]);
        MPI_Isend(out, bytes, MPI_CHAR, (rank + 1) % size, tag, comm, &requests[MESSAGES + index]);
    }
    MPI_Waitall(2 * MESSAGES, requests, MPI_STATUSES_IGNORE);
}

static void *work(void *parent)
{
    MPI_Comm from = *(MPI_Comm *)parent, turned;
    for (int round = 0; round < ROUNDS; round++) {
        MPI_Comm_split(from, 0, (rank_in(from) + round) % size_of(from), &turned);
        exchange(turned, 1, 0);
        exchange(MPI_COMM_WORLD, 2, (int)((MPI_Comm *)parent - parents));
        MPI_Comm_free(&turned);
    }
    return NULL;
}

int main(int argc, char **argv)
{
    int provided;
    pthread_t threads[THREADS];
    MPI_Init_thread(&argc, &argv, MPI_THREAD_MULTIPLE, &provided);
    CHECK(provided == MPI_THREAD_MULTIPLE);
    for (int index = 0; index < THREADS; index++)
        MPI_Comm_dup(MPI_COMM_WORLD, &parents[index]);
    for (int index = 0; index < THREADS; index++)
        pthread_create(&threads[index], NULL, work, &parents[index]);
    for (int index = 0; index < THREADS; index++)
        pthread_join(threads[index], NULL);
    MPI_Finalize();
    return 0;
}
