/* Usage: packing SEED TYPES. Compares MPI_Pack and MPI_Unpack under SPLACE_PACK with the library's, on random types.
 * Prints how many types held data, and how many of those could be unpacked.
 */
#include "check.h"
#include "random-types.h"

enum { GAP = 0xa5, AHEAD = 3, BASE = 64 };

struct trial {
    MPI_Datatype type;
    int count, bytes;
    /* All that the items span, and no more, so that a sanitizer sees any step outside. */
    unsigned char *memory;
    size_t span;
    void *buffer;
    /* The same bytes as the library is told of them, since MPICH 4.0 refuses MPI_BOTTOM in MPI_Pack. */
    MPI_Datatype their_type;
    void *their_buffer;
};

static int packed_count, unpacked_count;

/* No byte is GAP, and no float is a NaN, which a library might change. */
static unsigned char *bytes_draw(size_t count)
{
    unsigned char *bytes = malloc(count);
    for (size_t index = 0; index < count; index++)
        bytes[index] = (unsigned char)between(1, 0x7e);
    return bytes;
}

static MPI_Datatype type_shift(MPI_Datatype type, MPI_Aint bytes)
{
    MPI_Datatype shifted;
    MPI_Type_create_hindexed_block(1, 1, &bytes, type, &shifted);
    return shifted;
}

static struct trial trial_create(MPI_Datatype type, int count)
{
    MPI_Aint low, span, reach = (count - 1) * extent_in(type), address;
    struct trial trial = {.count = count};
    MPI_Type_size(type, &trial.bytes);
    MPI_Type_get_true_extent(type, &low, &span);
    trial.bytes *= count;
    trial.span = trial.bytes ? (size_t)(span + labs(reach)) : 1;
    trial.memory = bytes_draw(trial.span);
    MPI_Get_address(trial.memory, &address);
    address -= trial.bytes ? low + (reach < 0 ? reach : 0) : 0;
    int is_absolute = between(0, 3) == 0;
    trial.buffer = is_absolute ? MPI_BOTTOM : (void *)address;
    trial.their_buffer = is_absolute ? (void *)BASE : trial.buffer;
    trial.type = is_absolute ? type_shift(type, address) : type;
    trial.their_type = is_absolute ? type_shift(type, address - BASE) : type;
    MPI_Type_commit(&trial.type);
    MPI_Type_commit(&trial.their_type);
    if (is_absolute)
        MPI_Type_free(&type);
    return trial;
}

static void trial_destroy(struct trial *trial)
{
    if (trial->their_type != trial->type)
        MPI_Type_free(&trial->their_type);
    MPI_Type_free(&trial->type);
    free(trial->memory);
}

/* The first use of a type goes to the library, and has it compiled for the next. */
static void trial_introduce(const struct trial *trial)
{
    char *packed = malloc((size_t)trial->bytes);
    MPI_Sendrecv(trial->buffer, trial->count, trial->type, 0, 0, packed, trial->bytes, MPI_PACKED, 0, 0, MPI_COMM_SELF,
                 MPI_STATUS_IGNORE);
    free(packed);
}

static void pack_check(const struct trial *trial)
{
    int size = AHEAD + trial->bytes, ours_end = AHEAD, theirs_end = AHEAD;
    char *ours = calloc((size_t)size, 1), *theirs = calloc((size_t)size, 1);
    PMPI_Pack(trial->their_buffer, trial->count, trial->their_type, theirs, size, &theirs_end, MPI_COMM_SELF);
    MPI_Pack(trial->buffer, trial->count, trial->type, ours, size, &ours_end, MPI_COMM_SELF);
    CHECK(ours_end == theirs_end && memcmp(ours, theirs, (size_t)size) == 0);
    free(ours);
    free(theirs);
}

/* Where blocks overlap, MPI leaves open which comes last, and only the gaps are compared. */
static void unpack_check(const struct trial *trial)
{
    int size = AHEAD + trial->bytes, ours_end = AHEAD, theirs_end = AHEAD, written = 0;
    unsigned char *packed = bytes_draw((size_t)size), *theirs = malloc(trial->span);
    memset(trial->memory, GAP, trial->span);
    PMPI_Unpack(packed, size, &theirs_end, trial->their_buffer, trial->count, trial->their_type, MPI_COMM_SELF);
    memcpy(theirs, trial->memory, trial->span);
    memset(trial->memory, GAP, trial->span);
    MPI_Unpack(packed, size, &ours_end, trial->buffer, trial->count, trial->type, MPI_COMM_SELF);
    for (size_t index = 0; index < trial->span; index++) {
        CHECK((theirs[index] == GAP) == (trial->memory[index] == GAP));
        written += theirs[index] != GAP;
    }
    CHECK(ours_end == theirs_end && (written < trial->bytes || memcmp(trial->memory, theirs, trial->span) == 0));
    unpacked_count += written == trial->bytes;
    free(packed);
    free(theirs);
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    for (int number = 0; number < atoi(argv[2]); number++) {
        random_state = (uint64_t)atoi(argv[1]) << 32 | (uint64_t)number;
        MPI_Datatype type = type_draw(between(0, 4));
        int count = between(0, 7) == 0 && labs(extent_in(type)) < 500 ? between(4, 150) : between(1, 3);
        struct trial trial = trial_create(type, count);
        if (trial.bytes > 0) {
            trial_introduce(&trial);
            pack_check(&trial);
            unpack_check(&trial);
            packed_count++;
        }
        trial_destroy(&trial);
    }
    printf("%d %d\n", packed_count, unpacked_count);
    return MPI_Finalize();
}
