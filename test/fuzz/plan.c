/* Reads the input as a runtime plan if it opens like one, and else as one part under a true header and checksum. */
#include "harness.h"

#include "base/hash.h"
#include "schedule/operation.h"
#include "schedule/sets.c"

enum { HEAD_WORDS = 9, IDENTITY = 7, PROCESSES = 4 };

/* Matching takes a communicator, and reads no word that loading has not. */
struct plan_record fingerprint_match(MPI_Comm comm, enum plan_kind kind, struct fingerprint fingerprint,
                                     const struct plan_record *previous)
{
    abort();
}

bool fingerprint_agree(MPI_Comm comm, int number)
{
    abort();
}

static const char *file_around(const uint8_t *part, uint32_t count)
{
    uint32_t *words = calloc(HEAD_WORDS + count, 4), checksum = hash_step(IDENTITY, 0);
    memcpy(words + HEAD_WORDS, part, 4 * count);
    for (uint32_t index = 0; index < count; index++)
        checksum = hash_step(checksum, words[HEAD_WORDS + index]);
    memcpy(words, "SPLACERT", 8);
    memcpy(words + 2, (uint32_t[]){1, 1, IDENTITY, HEAD_WORDS + count, HEAD_WORDS, count, checksum}, 28);
    const char *path = file_of(words, 4 * (HEAD_WORDS + count));
    free(words);
    return path;
}

/* What running a schedule takes for granted. */
static void step_check(const struct schedule *schedule, int number, int size)
{
    const struct step *step = &schedule->steps[number];
    REQUIRE(step->tag >= 0 && step->tag < schedule->tags);
    REQUIRE(!step_is_message(step) || (step->peer >= 0 && step->peer < size));
    for (int index = 0; index < step->segment_count; index++) {
        struct segment segment = step->segments[index];
        REQUIRE(segment.place >= (step->kind == STEP_RECEIVE ? schedule->sends : 0));
        REQUIRE(segment.place < schedule->places);
        REQUIRE(segment.from >= 0 && segment.from <= segment.to && segment.to <= schedule->divisions);
        struct window window = schedule->windows ? schedule->windows[segment.place] : (struct window){0, segment.to};
        REQUIRE(window.from <= segment.from && segment.to <= window.to);
    }
    for (int index = 0; index < step->follower_count; index++)
        REQUIRE(step->followers[index] > number && step->followers[index] < schedule->step_count);
}

static void set_check(const struct set *set)
{
    const uint64_t sizes[] = {0, 1024, UINT32_MAX, SIZES_UNKNOWN};
    for (size_t index = 0; index < LENGTH(sizes); index++)
        REQUIRE(set_choose(set, sizes[index]) >= -1 && set_choose(set, sizes[index]) < set->variant_count);
    for (int variant = 0; variant < set->variant_count; variant++) {
        const struct schedule *schedule = set->variants[variant];
        REQUIRE(strlen(schedule->name) < sizeof schedule->name);
        /* A dense collective's arrays have an entry for each rank, and nothing looks at the slots before it runs. */
        int size = set->record.words[MATCH_SIZE];
        REQUIRE(set->record.words[SET_COLLECTIVE] < BCAST || (schedule->sends <= size && schedule->receives <= size));
        for (int number = 0; number < schedule->step_count; number++)
            step_check(schedule, number, size);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    bool is_whole = size >= 6 && memcmp(data, "SPLACE", 6) == 0;
    enum plan_fault fault = is_whole ? plan_load(file_of(data, size), 1, PROCESSES)
                                     : plan_load(file_around(data, (uint32_t)size / 4), 0, 1);
    REQUIRE(plan_explain(fault).words && (!fault || !plan_identity()));
    if (!fault && sets_load()) {
        size_t cursor = 0;
        for (struct table_entry *entry; (entry = table_next(&sets, &cursor));)
            set_check(entry->value);
    }
    sets_drop();
    plan_drop();
    return 0;
}
