/* Usage: scarcity CASE, on four ranks with no-memory.c preloaded.
 * Takes memory from libsplace at each of its allocations in turn, or leaves it few communicators, and checks each call.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <limits.h>

#include "check.h"

enum { RANKS = 4, BLOCKS = 40, ITEMS = 200, MOST_COMMUNICATORS = 1 << 14 };

static int rank;

/* Each rank hears from its source along the ring the rank that it expects there, so all have taken one order. */
static void topology_check(MPI_Comm *comm, int source, int target)
{
    int own = rank_in(*comm), heard = -1;
    MPI_Errhandler handler;
    MPI_Sendrecv(&own, 1, MPI_INT, target, 0, &heard, 1, MPI_INT, source, 0, *comm, MPI_STATUS_IGNORE);
    MPI_Comm_get_errhandler(*comm, &handler);
    CHECK(heard == source && handler == MPI_ERRORS_ARE_FATAL);
    MPI_Errhandler_free(&handler);
    MPI_Comm_free(comm);
}

static void topologies_make(void)
{
    int source = (rank + RANKS - 1) % RANKS, target = (rank + 1) % RANKS, weight = 1;
    MPI_Comm comm;
    MPI_Dist_graph_create_adjacent(MPI_COMM_WORLD, 1, &source, &weight, 1, &target, &weight, MPI_INFO_NULL, 1, &comm);
    MPI_Dist_graph_neighbors(comm, 1, &source, &weight, 1, &target, &weight);
    CHECK(target == (rank_in(comm) + 1) % RANKS);
    topology_check(&comm, source, target);
    MPI_Graph_create(MPI_COMM_WORLD, RANKS, (int[]){2, 3, 4, 5}, (int[]){1, 1, 2, 3, 0}, 1, &comm);
    topology_check(&comm, (rank_in(comm) + RANKS - 1) % RANKS, (rank_in(comm) + 1) % RANKS);
    MPI_Cart_create(MPI_COMM_WORLD, 1, (int[]){RANKS}, (int[]){1}, 1, &comm);
    MPI_Cart_shift(comm, 0, 1, &source, &target);
    topology_check(&comm, source, target);
}

/* Irregular blocks inside a vector inside a struct, so that every part of the compiler has work. */
static MPI_Datatype type_create(void)
{
    int lengths[BLOCKS], offsets[BLOCKS];
    MPI_Datatype list, vector, whole;
    for (int block = 0; block < BLOCKS; block++) {
        lengths[block] = 1 + block * block % 7;
        offsets[block] = 9 * block + block % 2;
    }
    MPI_Type_indexed(BLOCKS, lengths, offsets, MPI_INT, &list);
    MPI_Type_vector(2, 1, 2, list, &vector);
    MPI_Type_create_struct(2, (int[]){1, 1}, (MPI_Aint[]){0, 8}, (MPI_Datatype[]){MPI_INT, vector}, &whole);
    MPI_Type_commit(&whole);
    MPI_Type_free(&list);
    MPI_Type_free(&vector);
    return whole;
}

static void copies_send(void)
{
    static int sent[ITEMS * 30 * BLOCKS], expected[sizeof sent / sizeof *sent], got[sizeof sent / sizeof *sent];
    int bytes = 0;
    MPI_Datatype type = type_create();
    for (size_t index = 0; index < sizeof sent / sizeof *sent; index++)
        sent[index] = (int)index;
    /* The library packs at a type's first use. */
    MPI_Pack(sent, ITEMS, type, expected, sizeof expected, &bytes, MPI_COMM_SELF);
    for (int turn = 0; turn < 3; turn++) {
        MPI_Request request = MPI_REQUEST_NULL;
        memset(got, 0, sizeof got);
        if (turn == 0) {
            MPI_Sendrecv(sent, ITEMS, type, 0, 0, got, bytes, MPI_PACKED, 0, 0, MPI_COMM_SELF, MPI_STATUS_IGNORE);
        } else {
            MPI_Issend(sent, ITEMS, type, 0, 0, MPI_COMM_SELF, &request);
            MPI_Recv(got, bytes, MPI_PACKED, 0, 0, MPI_COMM_SELF, MPI_STATUS_IGNORE);
        }
        MPI_Wait(&request, MPI_STATUS_IGNORE);
        CHECK(memcmp(got, expected, (size_t)bytes) == 0);
    }
    MPI_Type_free(&type);
}

/* Rank 1 is refused one allocation, and then that one and all after it, until there is none left to refuse. */
static void memory_withhold(void (*work)(void))
{
    int (*refuse)(long, long) = (int (*)(long, long))dlsym(RTLD_DEFAULT, "allocations_refuse");
    for (int turn = 0, has_refused = 1; has_refused; turn++) {
        refuse(turn / 2, rank != 1 ? 0 : turn % 2 ? LONG_MAX : 1);
        work();
        has_refused = refuse(0, 0);
        MPI_Bcast(&has_refused, 1, MPI_INT, 1, MPI_COMM_WORLD);
    }
}

/* The library alone needs one communicator for each topology. It is left that one, then two, then three. */
static void communicators_withhold(void)
{
    static MPI_Comm hoard[MOST_COMMUNICATORS];
    int count = 0;
    MPI_Comm_set_errhandler(MPI_COMM_SELF, MPI_ERRORS_RETURN);
    while (count < MOST_COMMUNICATORS && MPI_Comm_dup(MPI_COMM_SELF, &hoard[count]) == MPI_SUCCESS)
        count++;
    for (int spare = 1; count > 0; spare++) {
        MPI_Comm_free(&hoard[--count]);
        if (spare <= 3)
            topologies_make();
    }
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    rank = rank_in(MPI_COMM_WORLD);
    if (strcmp(argv[1], "communicators") == 0)
        communicators_withhold();
    else
        memory_withhold(strcmp(argv[1], "topologies") == 0 ? topologies_make : copies_send);
    MPI_Finalize();
    return 0;
}
