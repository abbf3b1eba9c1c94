/* Calls whose schedules need more memory than no-memory.c gives, between small ones.
 *
 *   hungry agreed    calls on which the ranks can vote. It prints how many votes some of them took.
 *   hungry alone     calls on which they cannot
 */
#define _GNU_SOURCE
#include <dlfcn.h>

#include "check.h"
#include "persistent.h"

enum { RANKS = 4, FEW = 2, SOME = 6000, MANY = 100000 };

static int sent[2 * RANKS * MANY], got[2 * RANKS * MANY], rank, votes, handled;

int PMPI_Iallreduce(const void *from, void *to, int count, MPI_Datatype type, MPI_Op op, MPI_Comm comm, MPI_Request *request)
{
    votes++;
    return ((__typeof__(PMPI_Iallreduce) *)dlsym(RTLD_NEXT, "PMPI_Iallreduce"))(from, to, count, type, op, comm, request);
}

static void blocks_fill(int *blocks, int count)
{
    for (int index = 0; index < RANKS * count; index++)
        blocks[index] = (index % count * RANKS + index / count) * RANKS + rank;
}

static void blocks_check(int count)
{
    for (int index = 0; index < RANKS * count; index++)
        CHECK(got[index] == (index % count * RANKS + rank) * RANKS + index / count);
}

static void alltoall(int count, int is_in_place)
{
    blocks_fill(is_in_place ? got : sent, count);
    MPI_Alltoall(is_in_place ? MPI_IN_PLACE : sent, count, MPI_INT, got, count, MPI_INT, MPI_COMM_WORLD);
    blocks_check(count);
}

static void allreduce(int count)
{
    for (int index = 0; index < count; index++)
        got[index] = index + rank;
    MPI_Allreduce(MPI_IN_PLACE, got, count, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    for (int index = 0; index < count; index++)
        CHECK(got[index] == RANKS * index + RANKS * (RANKS - 1) / 2);
}

/* Only the packed copy is large. */
static void gapped_bcast(void)
{
    MPI_Datatype gapped;
    MPI_Type_vector(RANKS * MANY, 1, 2, MPI_INT, &gapped);
    MPI_Type_commit(&gapped);
    for (int index = 0; index < RANKS * MANY; index++)
        got[2 * index] = rank == 0 ? index : -1;
    MPI_Bcast(got, 1, gapped, 0, MPI_COMM_WORLD);
    for (int index = 0; index < RANKS * MANY; index++)
        CHECK(got[2 * index] == index);
    MPI_Type_free(&gapped);
}

static void persistent_alltoall(int count)
{
    MPI_Request request;
    PERSISTENT(Alltoall)(sent, count, MPI_INT, got, count, MPI_INT, MPI_COMM_WORLD, MPI_INFO_NULL, &request);
    blocks_fill(sent, count);
    MPI_Start(&request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    blocks_check(count);
    MPI_Request_free(&request);
}

static void agreed(void)
{
    static const int counts[] = {FEW, FEW, FEW, SOME, SOME, SOME - 1, MANY, MANY, FEW, SOME};
    for (size_t index = 0; index < sizeof counts / sizeof *counts; index++) {
        votes = 0;
        alltoall(counts[index], 0);
        if (rank == 0)
            printf("%d", votes);
    }
    allreduce(RANKS * MANY);
    allreduce(FEW);
    gapped_bcast();
    persistent_alltoall(MANY);
    persistent_alltoall(FEW);
}

static void error_count(MPI_Comm *comm, int *code, ...)
{
    (void)comm;
    handled += *code == MPI_ERR_NO_MEM;
}

static void alone(void)
{
    int counts[RANKS], offsets[RANKS];
    MPI_Request request;
    MPI_Errhandler handler;
    MPI_Comm_create_errhandler(error_count, &handler);
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, handler);
    for (int peer = 0; peer < RANKS; peer++) {
        counts[peer] = MANY;
        offsets[peer] = peer * MANY;
    }
    CHECK(MPI_Ialltoall(sent, MANY, MPI_INT, got, MANY, MPI_INT, MPI_COMM_WORLD, &request) == MPI_ERR_NO_MEM);
    CHECK(handled == 1 && request == MPI_REQUEST_NULL);
    CHECK(MPI_Alltoallv(sent, counts, offsets, MPI_INT, got, counts, offsets, MPI_INT, MPI_COMM_WORLD) == MPI_ERR_NO_MEM);
    CHECK(MPI_Alltoallv(MPI_IN_PLACE, NULL, NULL, MPI_INT, got, counts, offsets, MPI_INT, MPI_COMM_WORLD) == MPI_ERR_NO_MEM);
    CHECK(handled == 3);
    alltoall(FEW, 0);
    alltoall(MANY, 1);
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    rank = rank_in(MPI_COMM_WORLD);
    (strcmp(argv[1], "agreed") == 0 ? agreed : alone)();
    MPI_Finalize();
    return 0;
}
