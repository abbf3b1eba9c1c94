/* Known traffic on four ranks. Each kind of call moves its own power of two, so that a sum shows which were seen. */
#include "check.h"

enum { RANKS = 4, ROOM = 1 << 16 };

static char out[ROOM], in[16][ROOM], attached[ROOM];
static int rank, next, previous;

/* To the next rank, 1 + 2 + ... + 512 bytes in ten messages. */
static void sends(MPI_Comm comm)
{
    MPI_Request requests[12];
    for (int tag = 0; tag < 8; tag++)
        MPI_Irecv(in[tag], ROOM, MPI_CHAR, previous, tag, comm, &requests[tag]);
    MPI_Barrier(comm);
    MPI_Send(out, 1, MPI_CHAR, next, 0, comm);
    MPI_Bsend(out, 1, MPI_SHORT, next, 1, comm);
    MPI_Ssend(out, 1, MPI_INT, next, 2, comm);
    MPI_Rsend(out, 8, MPI_CHAR, next, 3, comm);
    MPI_Isend(out, 16, MPI_CHAR, next, 4, comm, &requests[8]);
    MPI_Ibsend(out, 32, MPI_CHAR, next, 5, comm, &requests[9]);
    MPI_Issend(out, 64, MPI_CHAR, next, 6, comm, &requests[10]);
    MPI_Irsend(out, 128, MPI_CHAR, next, 7, comm, &requests[11]);
    MPI_Waitall(12, requests, MPI_STATUSES_IGNORE);
    MPI_Datatype gapped;
    MPI_Type_vector(128, 2, 5, MPI_CHAR, &gapped);
    MPI_Type_commit(&gapped);
    MPI_Sendrecv(out, 1, gapped, next, 8, in[0], ROOM, MPI_CHAR, previous, 8, comm, MPI_STATUS_IGNORE);
    MPI_Type_free(&gapped);
    MPI_Sendrecv_replace(in[0], 512, MPI_CHAR, next, 9, previous, 9, comm, MPI_STATUS_IGNORE);
    MPI_Send(out, 9999, MPI_CHAR, MPI_PROC_NULL, 0, comm);
}

/* To the rank before, on a communicator that is reversed and then freed: 3 x 1000 bytes, and none for the unstarted. */
static void persistent(void)
{
    MPI_Comm reversed;
    MPI_Request requests[2], unstarted;
    MPI_Comm_split(MPI_COMM_WORLD, 0, -rank, &reversed);
    int own = rank_in(reversed);
    MPI_Send_init(out, 7777, MPI_CHAR, (own + 1) % RANKS, 0, reversed, &unstarted);
    MPI_Request_free(&unstarted);
    MPI_Recv_init(in[0], ROOM, MPI_CHAR, (own + RANKS - 1) % RANKS, 0, reversed, &requests[0]);
    MPI_Ssend_init(out, 1000, MPI_CHAR, (own + 1) % RANKS, 0, reversed, &requests[1]);
    for (int round = 0; round < 3; round++) {
        if (round == 0)
            MPI_Startall(2, requests);
        for (int index = 0; index < 2 && round > 0; index++)
            MPI_Start(&requests[index]);
        MPI_Waitall(2, requests, MPI_STATUSES_IGNORE);
    }
    MPI_Request_free(&requests[0]);
    MPI_Request_free(&requests[1]);
    MPI_Comm_free(&reversed);
}

/* Between 0 and 2, and 1 and 3: 5 bytes each way. Rank 0 also broadcasts 6 bytes to the other group. */
static void between_groups(void)
{
    MPI_Comm half, both;
    MPI_Comm_split(MPI_COMM_WORLD, rank / 2, rank, &half);
    MPI_Intercomm_create(half, 0, MPI_COMM_WORLD, rank < 2 ? 2 : 0, 0, &both);
    MPI_Sendrecv(out, 5, MPI_CHAR, rank % 2, 0, in[0], ROOM, MPI_CHAR, rank % 2, 0, both, MPI_STATUS_IGNORE);
    MPI_Bcast(in[0], 6, MPI_CHAR, rank == 0 ? MPI_ROOT : rank == 1 ? MPI_PROC_NULL : 0, both);
    MPI_Allreduce(out, in[0], 3, MPI_INT, MPI_SUM, half);
    MPI_Comm_free(&both);
    MPI_Comm_free(&half);
}

/* 16 + 32 + 64 + 128 + 4 + 8 bytes to the next rank, and 256 + 512 + 128 + 1024 + 4 + 4 from it. */
static void one_sided(void)
{
    MPI_Win window;
    MPI_Request requests[2];
    char *memory;
    MPI_Win_allocate(ROOM, 1, MPI_INFO_NULL, MPI_COMM_WORLD, &memory, &window);
    MPI_Win_lock_all(0, window);
    MPI_Put(out, 4, MPI_INT, next, 0, 4, MPI_INT, window);
    MPI_Rput(out, 8, MPI_INT, next, 1024, 8, MPI_INT, window, &requests[0]);
    MPI_Accumulate(out, 16, MPI_INT, next, 2048, 16, MPI_INT, MPI_SUM, window);
    MPI_Get(in[0], 64, MPI_INT, next, 3072, 64, MPI_INT, window);
    MPI_Rget(in[1], 128, MPI_INT, next, 4096, 128, MPI_INT, window, &requests[1]);
    MPI_Get_accumulate(out, 32, MPI_INT, in[2], 32, MPI_INT, next, 5120, 32, MPI_INT, MPI_SUM, window);
    MPI_Get_accumulate(out, 256, MPI_INT, in[3], 256, MPI_INT, next, 6144, 256, MPI_INT, MPI_NO_OP, window);
    MPI_Fetch_and_op(out, in[4], MPI_INT, next, 8192, MPI_SUM, window);
    MPI_Compare_and_swap(out, out + 4, in[5], MPI_INT, next, 9216, window);
    MPI_Waitall(2, requests, MPI_STATUSES_IGNORE);
    MPI_Win_unlock_all(window);
    MPI_Win_free(&window);
}

/* On an open line: 1 + 2 + 4 bytes to both neighbours, and 8 to the left and 16 to the right. */
static void neighbours(void)
{
    MPI_Comm line, copy;
    MPI_Request request;
    const int counts[] = {8, 16}, mirrored[] = {16, 8}, fours[] = {4, 4}, offsets[] = {0, 100};
    MPI_Cart_create(MPI_COMM_WORLD, 1, (int[]){RANKS}, (int[]){0}, 0, &line);
    MPI_Comm_dup(line, &copy);
    MPI_Neighbor_allgather(out, 1, MPI_CHAR, in[0], 1, MPI_CHAR, line);
    MPI_Ineighbor_alltoall(out, 2, MPI_CHAR, in[0], 2, MPI_CHAR, copy, &request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    MPI_Neighbor_allgatherv(out, 4, MPI_CHAR, in[0], fours, offsets, MPI_CHAR, line);
    MPI_Neighbor_alltoallv(out, counts, offsets, MPI_CHAR, in[0], mirrored, offsets, MPI_CHAR, line);
    MPI_Comm_free(&copy);
    MPI_Comm_free(&line);
}

static void collectives(MPI_Comm comm)
{
    MPI_Request request;
    const int counts[] = {10, 20, 0, 40}, offsets[] = {0, 100, 200, 300};
    const int own[] = {counts[rank], counts[rank], counts[rank], counts[rank]};
    MPI_Bcast(in[0], 100, MPI_CHAR, 2, comm);
    MPI_Ibcast(in[0], 110, MPI_CHAR, 2, comm, &request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    MPI_Gather(rank == 0 ? MPI_IN_PLACE : out, rank == 0 ? 0 : 7, MPI_CHAR, in[0], 7, MPI_CHAR, 0, comm);
    MPI_Scatter(out, 9, MPI_CHAR, in[0], 9, MPI_CHAR, 1, comm);
    MPI_Allgather(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, in[0], 11, MPI_CHAR, comm);
    MPI_Alltoall(out, 13, MPI_CHAR, in[0], 13, MPI_CHAR, comm);
    MPI_Reduce(out, in[0], 5, MPI_INT, MPI_SUM, 3, comm);
    MPI_Gatherv(out, counts[rank], MPI_CHAR, in[0], counts, offsets, MPI_CHAR, 0, comm);
    MPI_Alltoallv(out, counts, offsets, MPI_CHAR, in[0], own, offsets, MPI_CHAR, comm);
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    CHECK(size_of(MPI_COMM_WORLD) == RANKS);
    rank = rank_in(MPI_COMM_WORLD);
    next = (rank + 1) % RANKS;
    previous = (rank + RANKS - 1) % RANKS;
    MPI_Buffer_attach(attached, ROOM);
    sends(MPI_COMM_WORLD);
    persistent();
    between_groups();
    one_sided();
    neighbours();
    collectives(MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
