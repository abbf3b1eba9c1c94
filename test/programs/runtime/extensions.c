/* Checks the calls of splace.h on six ranks, and prints the bytes that rank 0 last sent to the other three. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <splace.h>

#include "check.h"

enum { RANKS = 6 };

static int rank;

/* Writes the digits of its operands one after the other, so it shows their order. */
static void digits_join(void *left, void *right, int *count, MPI_Datatype *type)
{
    (void)type;
    for (int index = 0, *a = left, *b = right; index < *count; index++) {
        for (int rest = b[index], shifted = a[index];; rest /= 10, shifted *= 10) {
            if (rest == 0) {
                b[index] += shifted;
                break;
            }
        }
    }
}

static void reduce_check(MPI_Comm grid)
{
    MPI_Op join;
    int own[4] = {rank + 1, rank + 1, rank + 1, rank + 1}, result[2] = {0}, wanted = 0, ends[2];
    MPI_Op_create(digits_join, 0, &join);
    for (int slot = 0; slot < 4; slot++) {
        MPI_Cart_shift(grid, slot / 2, 1, &ends[0], &ends[1]);
        wanted = ends[slot % 2] == MPI_PROC_NULL ? wanted : wanted * 10 + ends[slot % 2] + 1;
    }
    splace_neighbor_reduce(own, result, 2, MPI_INT, join, grid);
    CHECK(result[0] == wanted && result[1] == wanted);
    result[0] = result[1] = 0;
    splace_neighbor_reducev(own, (int[]){1, 1, 1, 1}, (int[]){3, 2, 1, 0}, result, 1, MPI_INT, join, grid);
    CHECK(result[0] == wanted && result[1] == 0);
}

static void shift_check(MPI_Comm grid)
{
    int value = rank, heard = -1;
    splace_cart_shift_exchange(&rank, 1, MPI_INT, &heard, 1, MPI_INT, 0, 1, grid);
    CHECK(heard == (rank < 3 ? -1 : rank - 3));
    splace_cart_shift_exchange(MPI_IN_PLACE, 0, MPI_INT, &value, 1, MPI_INT, 1, 2, grid);
    CHECK(value == rank / 3 * 3 + (rank + 1) % 3);
    splace_cart_shift_exchange(MPI_IN_PLACE, 0, MPI_INT, &value, 1, MPI_INT, 1, -2, grid);
    CHECK(value == rank);
}

/* In round r a rank sends to those whose sum with it and r is no multiple of 3, as many bytes as its own number. */
static void sparse_check(void)
{
    for (int round = 0; round < 9; round++) {
        char data[RANKS];
        splace_message sent[RANKS], *got;
        int count = 0, got_count, next = 0;
        memset(data, round, sizeof data);
        for (int other = RANKS - 1; other >= 0; other--)
            if ((rank + other + round) % 3)
                sent[count++] = (splace_message){other, rank, data};
        splace_sparse_exchange((splace_sparse_method)(round / 3), count, sent, &got_count, &got, MPI_COMM_WORLD);
        CHECK(got_count == count);
        for (int other = 0; other < RANKS; other++) {
            if ((rank + other + round) % 3 == 0)
                continue;
            CHECK(got[next].rank == other && got[next].bytes == other && memcmp(got[next].data, data, (size_t)other) == 0);
            next++;
        }
        splace_messages_free(got_count, got);
    }
}

static void errors_check(void)
{
    int count;
    splace_message *got, twice[] = {{0, 0, NULL}, {0, 0, NULL}};
    splace_topology *stray;
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
    CHECK(splace_neighbor_reduce(&rank, &count, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD) == MPI_ERR_TOPOLOGY);
    CHECK(splace_cart_shift_exchange(&rank, 1, MPI_INT, &count, 1, MPI_INT, 0, 1, MPI_COMM_WORLD) == MPI_ERR_TOPOLOGY);
    CHECK(splace_sparse_exchange(SPLACE_NBX, 2, twice, &count, &got, MPI_COMM_WORLD) == MPI_ERR_ARG);
    splace_topology_create(1, (int[]){RANKS}, 0, NULL, &stray);
    CHECK(splace_neighbor_allgatherv(NULL, 0, MPI_INT, NULL, (int[]){0}, (int[]){0}, MPI_INT, stray, MPI_COMM_WORLD) == MPI_ERR_RANK);
    splace_topology_free(&stray);
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_ARE_FATAL);
}

/* Each of the first three ranks sends two values to each of the others: one that is the same for all, and one that is not. */
static void objects_check(void)
{
    const int peers[2][3] = {{5, 3, 4}, {2, 0, 1}}, twos[] = {2, 2, 2}, offsets[] = {0, 2, 4}, *others = peers[rank / 3];
    int is_sender = rank < 3, out[6], in[6];
    long long indices[6];
    splace_topology *topology;
    MPI_Request request;
    /* Only one rank makes this one, which would hang if it took communication. */
    if (rank == 1) {
        splace_topology_create(3, others, 3, others, &topology);
        splace_topology_free(&topology);
    }
    splace_topology_create(is_sender ? 0 : 3, others, is_sender ? 3 : 0, others, &topology);
    splace_neighbor_allgatherv((int[]){rank, -rank}, 2, MPI_INT, in, twos, offsets, MPI_INT, topology, MPI_COMM_WORLD);
    for (int slot = 0; slot < 3 && !is_sender; slot++)
        CHECK(in[2 * slot] == others[slot] && in[2 * slot + 1] == -others[slot]);
    for (int index = 0; index < 6; index++)
        indices[index] = 10 * rank + (index % 2 ? others[index / 2] : 0);
    splace_neighbor_alltoallv_init(out, twos, offsets, indices, MPI_INT, in, twos, offsets, MPI_INT, topology, MPI_COMM_WORLD, &request);
    for (int round = 0; round < 3; round++) {
        for (int index = 0; index < 6; index++)
            out[index] = 100 * round + (int)indices[index];
        if (round == 0) {
            splace_neighbor_alltoallv(out, twos, offsets, MPI_INT, in, twos, offsets, MPI_INT, topology, MPI_COMM_WORLD);
            splace_topology_free(&topology);
        } else {
            MPI_Start(&request);
            MPI_Wait(&request, MPI_STATUS_IGNORE);
        }
        for (int index = 0; index < 6 && !is_sender; index++)
            CHECK(in[index] == 100 * round + 10 * others[index / 2] + (index % 2 ? rank : 0));
    }
    MPI_Request_free(&request);
}

static int last_crossing;

/* Sees what libsplace hands to MPI. The program exports it, so it comes before the library's own. */
int PMPI_Isend(const void *buffer, int count, MPI_Datatype type, int target, int tag, MPI_Comm comm, MPI_Request *request)
{
    int (*real)(const void *, int, MPI_Datatype, int, int, MPI_Comm, MPI_Request *) = dlsym(RTLD_NEXT, "PMPI_Isend");
    if (target / 3 != rank / 3)
        last_crossing = count;
    return real(buffer, count, type, target, tag, comm, request);
}

int main(int argc, char **argv)
{
    MPI_Comm grid;
    MPI_Init(&argc, &argv);
    rank = rank_in(MPI_COMM_WORLD);
    MPI_Cart_create(MPI_COMM_WORLD, 2, (int[]){2, 3}, (int[]){0, 1}, 0, &grid);
    reduce_check(grid);
    shift_check(grid);
    sparse_check();
    errors_check();
    objects_check();
    if (rank == 0)
        printf("crossing %d\n", last_crossing);
    MPI_Finalize();
    return 0;
}
