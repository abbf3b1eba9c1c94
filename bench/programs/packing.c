/* Run it under SPLACE_PACK. For each layout it prints the bytes and the nanoseconds of compiling, and then for packing
 * and for unpacking those of the library and the plan in turns, and of the loop and the plan in turns.
 * On two ranks it prints only those of a round trip, with sends by the library and by the plan.
 */
#include "layouts.h"
#include "turns.h"

#define LAYOUT_DEFINE(name, type, loop)                                                                                \
    static MPI_Datatype name##_create(void)                                                                            \
    {                                                                                                                  \
        return type;                                                                                                   \
    }                                                                                                                  \
    LOOP name##_either(char *restrict packed, bool is_packing)                                                         \
    {                                                                                                                  \
        loop;                                                                                                          \
    }                                                                                                                  \
    static void name##_move(char *packed, bool is_packing)                                                             \
    {                                                                                                                  \
        is_packing ? name##_either(packed, true) : name##_either(packed, false);                                       \
    }
#define LAYOUT_LIST(name, type, loop) {#name, name##_create, name##_move},

LAYOUTS(LAYOUT_DEFINE)

static const struct layout {
    const char *name;
    MPI_Datatype (*create)(void);
    void (*move)(char *packed, bool is_packing);
} layouts[] = {LAYOUTS(LAYOUT_LIST)}, *layout;

enum { TURN_BYTES = 1 << 17, COMPILATIONS = 9 };

static char packed[sizeof data] __attribute__((aligned(64))), wanted[sizeof data];
static MPI_Datatype type;
static int bytes, rank;
static bool is_packing;

static void library_or_plan(int is_plan)
{
    int position = 0;
    if (is_packing)
        (is_plan ? MPI_Pack : PMPI_Pack)(&data, 1, type, packed, bytes, &position, MPI_COMM_SELF);
    else
        (is_plan ? MPI_Unpack : PMPI_Unpack)(packed, bytes, &position, &data, 1, type, MPI_COMM_SELF);
}

static void loop_or_plan(int is_plan)
{
    if (is_plan)
        library_or_plan(true);
    else
        layout->move(packed, is_packing);
}

static void round_trip(int is_plan)
{
    for (int sender = 0; sender < 2; sender++) {
        if (rank == sender)
            (is_plan ? MPI_Send : PMPI_Send)(&data, 1, type, 1 - rank, 0, MPI_COMM_WORLD);
        else
            MPI_Recv(&data, 1, type, sender, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
}

/* The second use of a type compiles it, and the third does not. Leaves the last type for the other measurements. */
static double compilation_time(void)
{
    double seconds[COMPILATIONS], marks[3];
    is_packing = true;
    for (int turn = 0; turn < COMPILATIONS; turn++) {
        type = layout->create();
        MPI_Type_commit(&type);
        MPI_Type_size(type, &bytes);
        for (int use = 0; use < 3; use++) {
            library_or_plan(true);
            marks[use] = MPI_Wtime();
        }
        seconds[turn] = (marks[1] - marks[0]) - (marks[2] - marks[1]);
    }
    qsort(seconds, COMPILATIONS, sizeof *seconds, seconds_compare);
    return seconds[COMPILATIONS / 2];
}

static void agreement_check(void)
{
    layout->move(wanted, true);
    for (int is_plan = 0; is_plan < 2; is_plan++) {
        memset(packed, 0, (size_t)bytes);
        library_or_plan(is_plan);
        if (memcmp(packed, wanted, (size_t)bytes) != 0) {
            fprintf(stderr, "%s: the %s differs from the loop\n", layout->name, is_plan ? "plan" : "library");
            exit(1);
        }
    }
}

static void packing_time(void)
{
    for (int direction = 0; direction < 2; direction++) {
        is_packing = direction == 0;
        turns_time(library_or_plan, 2 + TURN_BYTES / bytes);
        turns_time(loop_or_plan, 2 + TURN_BYTES / bytes);
    }
}

int main(int argc, char **argv)
{
    int ranks;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    indices_choose(ghosts, GHOSTS, ATOMS);
    indices_choose(border, BORDER, POINTS);
    for (size_t index = 0; index < sizeof data; index++)
        ((char *)&data)[index] = (char)(1 + rand() % 100);
    for (layout = layouts; layout < layouts + sizeof layouts / sizeof *layouts; layout++) {
        double seconds = compilation_time();
        agreement_check();
        if (ranks > 1) {
            turns_time(round_trip, 1);
        } else {
            printf("%d %.0f\n", bytes, seconds * 1e9);
            packing_time();
        }
    }
    return MPI_Finalize();
}
