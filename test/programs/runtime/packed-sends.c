/* Usage: packed-sends calls|threads. Sends every other int of an array: in every form on two ranks, or from threads. */
#include <pthread.h>

#include "check.h"
#include "splace.h"

/* Large enough that no library sends it before the receive is posted. */
enum { INTS = 40000, ENDINGS = 9, THREADS = 3, ROUNDS = 20 };

static int peer;

static MPI_Datatype spread_create(int count, int stride)
{
    MPI_Datatype type;
    MPI_Type_vector(count, 1, stride, MPI_INT, &type);
    MPI_Type_commit(&type);
    return type;
}

static int *ints_create(int count)
{
    int *ints = malloc((size_t)count * sizeof *ints);
    for (int index = 0; index < count; index++)
        ints[index] = index;
    return ints;
}

static void ints_check(int *ints, int count, int stride)
{
    for (int index = 0; index < count; index++)
        CHECK(ints[index] == index * stride);
    memset(ints, 0, (size_t)count * sizeof *ints);
}

/* The send is the second of two requests. */
static void requests_end(MPI_Request requests[2], int ending)
{
    int flag, indices[2];
    MPI_Status statuses[2];
    while (requests[1] != MPI_REQUEST_NULL) {
        switch (ending) {
        case 0: MPI_Wait(&requests[1], statuses); break;
        case 1: MPI_Waitall(2, requests, statuses); break;
        case 2: MPI_Waitany(2, requests, indices, statuses); break;
        case 3: MPI_Waitsome(2, requests, &flag, indices, statuses); break;
        case 4: MPI_Test(&requests[1], &flag, statuses); break;
        case 5: MPI_Testall(2, requests, &flag, statuses); break;
        case 6: MPI_Testany(2, requests, indices, &flag, statuses); break;
        case 7: MPI_Testsome(2, requests, &flag, indices, statuses); break;
        default: MPI_Request_free(&requests[1]);
        }
    }
}

/* Each send is tested in vain before its receive is posted, and a copy freed then would be overwritten or caught. */
static void endings_try(MPI_Datatype type, const int *sent, int *got)
{
    for (int ending = 0; ending < ENDINGS; ending++) {
        int flag;
        MPI_Request requests[2] = {MPI_REQUEST_NULL}, receive;
        MPI_Issend(sent, 1, type, peer, 0, MPI_COMM_WORLD, &requests[1]);
        MPI_Test(&requests[1], &flag, MPI_STATUS_IGNORE);
        CHECK(!flag);
        if (ending == ENDINGS - 1)
            requests_end(requests, ending);
        int *volatile litter = ints_create(INTS);
        MPI_Barrier(MPI_COMM_WORLD);
        MPI_Irecv(got, INTS, MPI_INT, peer, 0, MPI_COMM_WORLD, &receive);
        requests_end(requests, ending);
        MPI_Wait(&receive, MPI_STATUS_IGNORE);
        ints_check(got, INTS, 2);
        free(litter);
    }
}

#define MODE_TRY(blocking, nonblocking)                                                                                \
    for (int blocks = 0; blocks < 2; blocks++) {                                                                       \
        MPI_Request requests[2] = {MPI_REQUEST_NULL, MPI_REQUEST_NULL};                                                \
        MPI_Status statuses[2];                                                                                        \
        int count;                                                                                                     \
        MPI_Irecv(got, INTS, MPI_INT, peer, 0, MPI_COMM_WORLD, &requests[0]);                                          \
        MPI_Barrier(MPI_COMM_WORLD);                                                                                   \
        blocks ? blocking(sent, 1, type, peer, 0, MPI_COMM_WORLD)                                                      \
               : nonblocking(sent, 1, type, peer, 0, MPI_COMM_WORLD, &requests[1]);                                    \
        MPI_Waitall(2, requests, statuses);                                                                            \
        MPI_Get_count(statuses, MPI_INT, &count);                                                                      \
        CHECK(count == INTS);                                                                                          \
        ints_check(got, INTS, 2);                                                                                      \
    }

static void sends_try(void)
{
    static char room[4 * (INTS * sizeof(int) + MPI_BSEND_OVERHEAD)];
    int *sent = ints_create(2 * INTS), *got = ints_create(INTS);
    MPI_Datatype type = spread_create(INTS, 2), run = spread_create(INTS, 1);
    MPI_Buffer_attach(room, sizeof room);
    for (int use = 0; use < 4; use++) {
        MPI_Sendrecv(sent, 1, use % 2 ? run : type, peer, 0, got, 1, run, peer, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        ints_check(got, INTS, use % 2 ? 1 : 2);
    }
    MODE_TRY(MPI_Send, MPI_Isend)
    MODE_TRY(MPI_Bsend, MPI_Ibsend)
    MODE_TRY(MPI_Ssend, MPI_Issend)
    MODE_TRY(MPI_Rsend, MPI_Irsend)
#if MPI_VERSION >= 4
    MODE_TRY(MPI_Send_c, MPI_Isend_c)
#endif
    endings_try(type, sent, got);
    MPI_Sendrecv_replace(sent, 1, type, peer, 0, peer, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}

static void refusals_try(void)
{
    int *sent = ints_create(8), packed[4], position = 0;
    MPI_Datatype type = spread_create(4, 2), loose;
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
    MPI_Type_vector(4, 1, 2, MPI_INT, &loose);
    for (int use = 0; use < 3; use++, position = 0) {
        CHECK(MPI_Pack(sent, 1, loose, packed, sizeof packed, &position, MPI_COMM_WORLD) != MPI_SUCCESS);
        CHECK(MPI_Pack(sent, 1, MPI_DATATYPE_NULL, packed, sizeof packed, &position, MPI_COMM_WORLD) != MPI_SUCCESS);
        CHECK(MPI_Pack(sent, -1, type, packed, sizeof packed, &position, MPI_COMM_WORLD) != MPI_SUCCESS);
        CHECK(MPI_Pack(sent, 1, type, packed, sizeof packed, &position, MPI_COMM_WORLD) == MPI_SUCCESS);
        ints_check(packed, 4, 2);
        CHECK(MPI_Send(sent, 1, type, 2, 0, MPI_COMM_WORLD) != MPI_SUCCESS);
        int ours = 4, theirs = 4;
        CHECK(!MPI_Pack(sent, 1, type, packed, sizeof packed, &ours, MPI_COMM_WORLD) ==
              !PMPI_Pack(sent, 1, type, packed, sizeof packed, &theirs, MPI_COMM_WORLD));
        CHECK(ours == theirs);
    }
}

static MPI_Datatype shared_type;

/* Threads share one type, and make and free others whose handles they pass on to one another. */
static void *thread_run(void *number)
{
    int tag = (int)(size_t)number, *sent = ints_create(64), got[8];
    for (int round = 0; round < ROUNDS; round++) {
        int stride = 2 + (round + tag) % 7;
        MPI_Datatype type = spread_create(8, stride);
        for (int use = 0; use < 4; use++) {
            MPI_Request request;
            MPI_Issend(sent, 1, use ? type : shared_type, 0, tag, MPI_COMM_SELF, &request);
            if (use == 3)
                MPI_Type_free(&type);
            MPI_Recv(got, 8, MPI_INT, 0, tag, MPI_COMM_SELF, MPI_STATUS_IGNORE);
            MPI_Wait(&request, MPI_STATUS_IGNORE);
            ints_check(got, 8, use ? stride : 3);
        }
    }
    return sent;
}

static void threads_try(void)
{
    pthread_t threads[THREADS];
    shared_type = spread_create(8, 3);
    for (size_t number = 0; number < THREADS; number++)
        pthread_create(&threads[number], NULL, thread_run, (void *)number);
    for (int number = 0; number < THREADS; number++)
        pthread_join(threads[number], NULL);
}

/* Three edges, one of them empty, from a type with gaps to one run that starts an int late. Both are freed early. */
static void schedule_try(void)
{
    int peers[] = {peer, peer, peer}, counts[] = {1, 0, 1}, places[] = {0, 1, 1};
    int *sent = ints_create(14), got[9] = {-1};
    MPI_Datatype spread = spread_create(4, 2), late;
    MPI_Request request;
    splace_topology *topology;
    MPI_Type_create_indexed_block(2, 2, (int[]){1, 3}, MPI_INT, &late);
    MPI_Type_commit(&late);
    splace_topology_create(3, peers, 3, peers, &topology);
    splace_neighbor_alltoallv_init(sent, counts, places, NULL, spread, got, counts, places, late, topology,
                                   MPI_COMM_WORLD, &request);
    MPI_Type_free(&spread);
    MPI_Type_free(&late);
    spread = spread_create(4, 3);
    for (int start = 0; start < 2; start++) {
        MPI_Start(&request);
        MPI_Wait(&request, MPI_STATUS_IGNORE);
        CHECK(memcmp(got, (int[]){-1, 0, 2, 4, 6, 7, 9, 11, 13}, sizeof got) == 0);
        memset(got + 1, 0, 8 * sizeof *got);
    }
    MPI_Request_free(&request);
    splace_topology_free(&topology);
}

int main(int argc, char **argv)
{
    int level, is_threaded = strcmp(argv[1], "threads") == 0;
    MPI_Init_thread(&argc, &argv, is_threaded ? MPI_THREAD_MULTIPLE : MPI_THREAD_SINGLE, &level);
    peer = 1 - rank_in(MPI_COMM_WORLD);
    if (is_threaded) {
        CHECK(level == MPI_THREAD_MULTIPLE);
        threads_try();
    } else {
        sends_try();
        refusals_try();
        schedule_try();
    }
    MPI_Barrier(MPI_COMM_WORLD);
    return MPI_Finalize();
}
