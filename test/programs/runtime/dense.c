/* Makes each dense collective twice with seeded random arguments, through libsplace and through the library alone, and
 * compares the whole buffers. A line of the file has a bit for each collective to try, and a rank for each process.
 */
#include "compare.h"

enum collective { BCAST, GATHER, SCATTER, ALLGATHER, ALLTOALL, COLLECTIVES };
enum { MOST_RANKS = 8, MOST_ITEMS = 40, PAIR = 2, TYPES = 3, ROOM = 3 * PAIR * MOST_ITEMS * MOST_RANKS, TRIALS = 12 };

struct side {
    int count, counts[MOST_RANKS], offsets[MOST_RANKS];
    MPI_Datatype type;
};

struct trial {
    enum collective collective;
    int is_irregular, is_in_place, root;
    struct side sent, got;
};

static MPI_Datatype types[TYPES];
static int rank, size;

/* Each holds two ints: side by side, with gaps, and the wrong way round. */
static void types_create(void)
{
    MPI_Datatype spread;
    MPI_Type_contiguous(PAIR, MPI_INT, &types[0]);
    MPI_Type_vector(PAIR, 1, 3, MPI_INT, &spread);
    MPI_Type_create_resized(spread, 0, 3 * PAIR * sizeof(int), &types[1]);
    MPI_Type_create_indexed_block(PAIR, 1, (int[]){1, 0}, MPI_INT, &types[2]);
    for (int index = 0; index < TYPES; index++)
        MPI_Type_commit(&types[index]);
}

static int count_between(const struct trial *trial, int seed, int source, int target)
{
    if (!trial->is_irregular)
        return chance(seed, -1, 0, 8) ? chance(seed, -2, 0, MOST_ITEMS) : 0;
    int name = trial->collective == SCATTER ? target : trial->collective != ALLTOALL ? source
               : trial->is_in_place         ? source + target
                                            : source * MOST_RANKS + target;
    return chance(seed, name, 1, 4) ? chance(seed, name, 2, MOST_ITEMS) : 0;
}

static struct side side_create(const struct trial *trial, int seed, int is_sent)
{
    int kind = chance(seed, rank, 3 + is_sent, TYPES + 1), items = kind == TYPES ? PAIR : 1;
    struct side side = {items * count_between(trial, seed, rank, rank), .type = kind == TYPES ? MPI_INT : types[kind]};
    for (int other = 0; other < size; other++) {
        side.counts[other] = items * count_between(trial, seed, is_sent ? rank : other, is_sent ? other : rank);
        side.offsets[other] = items * MOST_ITEMS * ((other + seed) % size);
    }
    return side;
}

static void trial_call(const struct trial *t, enum way way, int *out, int *in, MPI_Comm comm)
{
    const struct side *s = &t->sent, *r = &t->got;
    int here = t->is_in_place && (rank == t->root || t->collective >= ALLGATHER), v = t->is_irregular;
    void *from = here && t->collective != SCATTER ? MPI_IN_PLACE : out, *to = here && t->collective == SCATTER ? MPI_IN_PLACE : in;
    MPI_Request request = MPI_REQUEST_NULL;
    if (t->collective == BCAST)
        CALL(Bcast, bcast, in, r->count, r->type, t->root);
    else if (t->collective == GATHER)
        v ? CALL(Gatherv, gatherv, from, s->count, s->type, to, r->counts, r->offsets, r->type, t->root)
          : CALL(Gather, gather, from, s->count, s->type, to, r->count, r->type, t->root);
    else if (t->collective == SCATTER)
        v ? CALL(Scatterv, scatterv, from, s->counts, s->offsets, s->type, to, r->count, r->type, t->root)
          : CALL(Scatter, scatter, from, s->count, s->type, to, r->count, r->type, t->root);
    else if (t->collective == ALLGATHER)
        v ? CALL(Allgatherv, allgatherv, from, s->count, s->type, to, r->counts, r->offsets, r->type)
          : CALL(Allgather, allgather, from, s->count, s->type, to, r->count, r->type);
    else
        v ? CALL(Alltoallv, alltoallv, from, s->counts, s->offsets, s->type, to, r->counts, r->offsets, r->type)
          : CALL(Alltoall, alltoall, from, s->count, s->type, to, r->count, r->type);
    if (way == REPEATED)
        MPI_Start(&request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    if (way == REPEATED)
        MPI_Request_free(&request);
}

static void trial_check(enum collective collective, int number, int seed, MPI_Comm comm)
{
    static int buffers[2][2][ROOM];
    enum way way = number < TRIALS - 4 ? BLOCKING : number < TRIALS - 2 ? NONBLOCKING : REPEATED;
    struct trial trial = {collective, collective != BCAST && number % 2, number % 8 >= 5, .root = chance(seed, -3, 0, size)};
    trial.sent = side_create(&trial, seed, 1);
    trial.got = side_create(&trial, seed, 0);
    trial.is_in_place &= way == BLOCKING;
    for (int copy = 0; copy < 2; copy++) {
        for (int index = 0; index < 2 * ROOM; index++)
            buffers[copy][index / ROOM][index % ROOM] = rank * 2 * ROOM + index;
        trial_call(&trial, copy ? way : LIBRARY, buffers[copy][0], buffers[copy][1], comm);
    }
    CHECK(memcmp(buffers[0], buffers[1], sizeof buffers[0]) == 0);
}

int main(int argc, char **argv)
{
    MPI_Comm comm;
    MPI_Init(&argc, &argv);
    size = size_of(MPI_COMM_WORLD);
    types_create();
    FILE *file = fopen(argv[1], "r");
    for (int wanted, seed = 1; fscanf(file, "%d", &wanted) == 1; MPI_Comm_free(&comm)) {
        comm = comm_read(file, &rank);
        for (enum collective collective = BCAST; collective < COLLECTIVES; collective++)
            for (int number = 0; number < TRIALS && wanted & 1 << collective; number++)
                trial_check(collective, number, seed++, comm);
    }
    MPI_Finalize();
    return 0;
}
