/* Makes each reduction twice with seeded random arguments, through libsplace and through the library alone, and compares
 * the whole buffers. A line of the file has a bit for each collective to try, and a rank for each process.
 */
#include "compare.h"

enum collective { ALLREDUCE, REDUCE, REDUCE_SCATTER, COLLECTIVES };
enum kind { INT_SUM, LONG_XOR, DOUBLE_SUM, DOUBLE_MAXLOC, CHAR_MAX_OF, SPREAD_SUM, AFFINE, KINDS };
enum { MOST_RANKS = 8, MOST_ITEMS = 24, LONG_COUNT = 20011, LARGEST_EXTENT = 16, TRIALS = KINDS + 2 };

struct located {
    double value;
    int index;
};

struct trial {
    enum collective collective;
    enum kind kind;
    int is_irregular, is_in_place, root, count, counts[MOST_RANKS];
};

static MPI_Datatype types[KINDS];
static MPI_Op ops[KINDS];
static int rank, size;

/* Adds the second and the fourth of four ints. */
static void spread_add(void *in, void *inout, int *count, MPI_Datatype *type)
{
    CHECK(*type == types[SPREAD_SUM]);
    for (int index = 1; index < 4 * *count; index += 2)
        ((int *)inout)[index] += ((int *)in)[index];
}

/* Composes the maps x -> ax + b, which is associative and does not commute. */
static void affine_compose(void *in, void *inout, int *count, MPI_Datatype *type)
{
    CHECK(*type == types[AFFINE]);
    for (unsigned *left = in, *right = inout; left < (unsigned *)in + 2 * *count; left += 2, right += 2) {
        right[1] += right[0] * left[1];
        right[0] *= left[0];
    }
}

static void kinds_create(void)
{
    MPI_Datatype spread;
    memcpy(types, (MPI_Datatype[KINDS]){MPI_INT, MPI_LONG, MPI_DOUBLE, MPI_DOUBLE_INT, MPI_SIGNED_CHAR}, sizeof types);
    memcpy(ops, (MPI_Op[KINDS]){MPI_SUM, MPI_BXOR, MPI_SUM, MPI_MAXLOC, MPI_MAX}, sizeof ops);
    MPI_Type_create_indexed_block(2, 1, (int[]){1, 3}, MPI_INT, &spread);
    MPI_Type_create_resized(spread, 0, 4 * sizeof(int), &types[SPREAD_SUM]);
    MPI_Type_contiguous(2, MPI_UNSIGNED, &types[AFFINE]);
    MPI_Type_commit(&types[SPREAD_SUM]);
    MPI_Type_commit(&types[AFFINE]);
    MPI_Op_create(spread_add, 1, &ops[SPREAD_SUM]);
    MPI_Op_create(affine_compose, 0, &ops[AFFINE]);
}

/* The doubles are whole, so that every order gives the same sum. */
static void input_fill(void *buffer, enum kind kind, int seed, int count)
{
    for (int index = 0; index < count * LARGEST_EXTENT / 4; index++)
        ((int *)buffer)[index] = chance(seed, rank, index, 1 << 20) | 1;
    for (int index = 0; index < count; index++) {
        if (kind == DOUBLE_SUM)
            ((double *)buffer)[index] = chance(seed, rank, index, 1000);
        if (kind == DOUBLE_MAXLOC) {
            ((struct located *)buffer)[index].value = chance(seed, rank, index, 5);
            ((struct located *)buffer)[index].index = rank;
        }
    }
}

static void trial_call(const struct trial *t, enum way way, const void *from, void *to, MPI_Comm comm)
{
    MPI_Datatype type = types[t->kind];
    MPI_Op op = ops[t->kind];
    MPI_Request request = MPI_REQUEST_NULL;
    if (t->collective == ALLREDUCE)
        CALL(Allreduce, allreduce, from, to, t->count, type, op);
    else if (t->collective == REDUCE)
        CALL(Reduce, reduce, from, rank == t->root ? to : NULL, t->count, type, op, t->root);
    else if (t->is_irregular)
        CALL(Reduce_scatter, reduce_scatter, from, to, t->counts, type, op);
    else
        CALL(Reduce_scatter_block, reduce_scatter_block, from, to, t->counts[0], type, op);
    if (way == REPEATED)
        MPI_Start(&request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    if (way == REPEATED)
        MPI_Request_free(&request);
}

static struct trial trial_create(enum collective collective, int number, int seed)
{
    struct trial trial = {collective, number < KINDS ? number : chance(seed, -1, 0, SPREAD_SUM), chance(seed, -2, 0, 2),
                          chance(seed, -3, 0, 3) == 0, .root = chance(seed, -4, 0, size)};
    trial.is_in_place &= collective != REDUCE || rank == trial.root;
    int limit = chance(seed, -5, 0, 8) ? MOST_ITEMS : LONG_COUNT / size;
    for (int part = 0; part < size; trial.count += trial.counts[part++]) {
        int name = trial.is_irregular ? part : 0;
        trial.counts[part] = chance(seed, name, -1, 5) ? chance(seed, name, -2, limit) : 0;
    }
    if (collective != REDUCE_SCATTER && chance(seed, -6, 0, 3) == 0)
        trial.count = 1;
    return trial;
}

/* The buffers are just as long as the call needs, so that the sanitizers see any byte beyond them. */
static void trial_check(enum collective collective, int number, int seed, MPI_Comm comm)
{
    struct trial trial = trial_create(collective, number, seed);
    MPI_Aint lower, extent;
    MPI_Type_get_extent(types[trial.kind], &lower, &extent);
    size_t length = (size_t)trial.count * (size_t)extent;
    size_t got = collective == REDUCE_SCATTER ? (size_t)trial.counts[rank] * (size_t)extent : length;
    size_t room = trial.is_in_place ? length : got;
    char *model = malloc((size_t)trial.count * LARGEST_EXTENT + 1), *input = malloc(length + !length), *results[2];
    input_fill(model, trial.kind, seed, trial.count);
    memcpy(input, model, length);
    for (int copy = 0; copy < 2; copy++) {
        enum way way = !copy ? LIBRARY : number < KINDS ? BLOCKING : number == KINDS ? NONBLOCKING : REPEATED;
        results[copy] = memcpy(malloc(room + !room), model, room);
        trial_call(&trial, way, trial.is_in_place && copy ? MPI_IN_PLACE : input, results[copy], comm);
    }
    /* A library may write to the padding of a pair. */
    for (size_t at = 0; at < got; at++)
        CHECK(results[0][at] == results[1][at] || (trial.kind == DOUBLE_MAXLOC && at % 16 >= 12));
    CHECK(memcmp(input, model, length) == 0);
    for (int index = 0; index < 4; index++)
        free((char *[]){model, input, results[0], results[1]}[index]);
}

int main(int argc, char **argv)
{
    MPI_Comm comm;
    MPI_Init(&argc, &argv);
    size = size_of(MPI_COMM_WORLD);
    kinds_create();
    FILE *file = fopen(argv[1], "r");
    for (int wanted, seed = 1; fscanf(file, "%d", &wanted) == 1; MPI_Comm_free(&comm)) {
        comm = comm_read(file, &rank);
        for (enum collective collective = ALLREDUCE; collective < COLLECTIVES; collective++)
            for (int number = 0; number < TRIALS && wanted & 1 << collective; number++)
                trial_check(collective, number, seed++, comm);
    }
    MPI_Finalize();
    return 0;
}
