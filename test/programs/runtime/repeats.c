/* Makes calls again and again, and changes one thing about them after each few: it must not be taken for the same call.
 * Odd ranks also move their buffers all the time, so that only the even ones ever repeat a call.
 */
#include "check.h"

enum { RANKS = 4, AGAIN = 4, ROOM = 64, SHIFTS = 16 };

static int rank, salt, sent_room[ROOM + SHIFTS], got_room[ROOM + SHIFTS], *sent, *got;

static int value_of(int source, int index)
{
    return (salt * RANKS + source) * ROOM + index;
}

static void buffers_renew(int shift)
{
    salt++;
    sent = sent_room + (rank % 2 ? salt % SHIFTS : 0);
    got = got_room + shift;
    for (int index = 0; index < ROOM; index++) {
        sent[index] = value_of(rank, index);
        got[index] = -1;
    }
}

#define REPEAT(shift) for (int turn = 0; turn < AGAIN && (buffers_renew(shift), 1); turn++)

static void allgathers(int shift, int count, MPI_Datatype type, int ints)
{
    REPEAT(shift) {
        MPI_Allgather(sent, count, type, got, count, type, MPI_COMM_WORLD);
        for (int index = 0; index < ROOM; index++)
            CHECK(got[index] == (index < RANKS * ints ? value_of(index / ints, index % ints) : -1));
    }
}

/* The second type is likely to get the handle of the first. */
static void derived_allgathers(int ints)
{
    MPI_Datatype type;
    MPI_Type_contiguous(ints, MPI_INT, &type);
    MPI_Type_commit(&type);
    allgathers(0, 1, type, ints);
    MPI_Type_free(&type);
}

static void bcasts(int root)
{
    REPEAT(0) {
        MPI_Bcast(sent, 1, MPI_INT, root, MPI_COMM_WORLD);
        CHECK(sent[0] == value_of(root, 0));
    }
}

static void allreduces(MPI_Op op, int source)
{
    REPEAT(0) {
        MPI_Allreduce(sent, got, 1, MPI_INT, op, MPI_COMM_WORLD);
        CHECK(got[0] == value_of(source, 0));
    }
}

/* The lists stay where they are, and only what is in them changes. */
static void exchanges(MPI_Comm ring, int count, int gap)
{
    static int counts[2], offsets[2];
    counts[0] = counts[1] = count;
    offsets[1] = gap;
    REPEAT(0) {
        MPI_Neighbor_alltoallv(sent, counts, offsets, MPI_INT, got, counts, offsets, MPI_INT, ring);
        for (int index = 0; index < gap; index++) {
            CHECK(got[index] == (index < count ? value_of((rank + RANKS - 1) % RANKS, gap + index) : -1));
            CHECK(got[gap + index] == (index < count ? value_of((rank + 1) % RANKS, index) : -1));
        }
    }
}

/* Rank 0 sends more than its neighbours have room for, in a call that they have made before. */
static void truncation_check(MPI_Comm ring)
{
    MPI_Comm_set_errhandler(ring, MPI_ERRORS_RETURN);
#ifdef MPICH
    /* MPICH 4.0 passes the error of any MPI_Wait to the world's handler first. */
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
#endif
    for (int turn = 0, class; turn < 2 * AGAIN; turn++) {
        int is_long = turn == AGAIN, counts[] = {1 + (is_long && rank == 0), 1 + (is_long && rank == 0)}, offsets[] = {0, 4};
        MPI_Error_class(MPI_Neighbor_alltoallv(sent, counts, offsets, MPI_INT, got, (int[]){1, 1}, offsets, MPI_INT, ring), &class);
        CHECK(class == (is_long && rank % 2 ? MPI_ERR_TRUNCATE : MPI_SUCCESS));
    }
}

int main(int argc, char **argv)
{
    MPI_Comm ring;
    MPI_Init(&argc, &argv);
    rank = rank_in(MPI_COMM_WORLD);
    MPI_Cart_create(MPI_COMM_WORLD, 1, (int[]){RANKS}, (int[]){1}, 0, &ring);
    /* These are more than a communicator keeps, so the second time round they have all been dropped. */
    for (int round = 0; round < 2; round++) {
        allgathers(0, 1, MPI_INT, 1);
        allgathers(1, 1, MPI_INT, 1);
        allgathers(0, 2, MPI_INT, 2);
        allgathers(0, 2, MPI_INT64_T, 4);
        derived_allgathers(2);
        derived_allgathers(3);
        for (int root = 0; root < RANKS; root++)
            bcasts(root);
        allreduces(MPI_MIN, 0);
        allreduces(MPI_MAX, RANKS - 1);
        exchanges(ring, 1, 4);
        exchanges(ring, 2, 4);
        exchanges(ring, 2, 5);
    }
    truncation_check(ring);
    exchanges(ring, 1, 4);
    MPI_Comm_free(&ring);
    MPI_Finalize();
    return 0;
}
