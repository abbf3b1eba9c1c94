#include "schedule/sets.h"

#include <stdlib.h>

#include "base/table.h"
#include "schedule/operation.h"

enum set_word { SET_COLLECTIVE = MATCH_WORDS, SET_ROOT, SET_HAS_ONE_SIZE, SET_FORCED, SET_IRREGULAR, SET_RANGES };
enum forced { FORCED = 1, ONE_SIDED_FORCED = 2 };
enum schedule_word { SCHEDULE_SET, SCHEDULE_VARIANT, SCHEDULE_BODY };

struct scheduling scheduling;

static struct table sets;

/* The window of the result must be what the call has room for. */
static bool windows_fit_call(const int32_t *set, const struct schedule *schedule)
{
    int rank = set[MATCH_RANK], collective = set[SET_COLLECTIVE];
    if (!schedule->windows || schedule->receives != (collective != REDUCE || rank == set[SET_ROOT]))
        return false;
    if (schedule->receives == 0)
        return true;
    struct window result = schedule->windows[1];
    if (collective == REDUCE_SCATTER)
        return schedule->divisions == set[MATCH_SIZE] && result.from == rank && result.to - 1 == rank;
    return result.from == 0 && result.to == schedule->divisions;
}

/* A dense call has no more blocks than these. A neighbourhood's are counted when its communicator is made. */
static bool slots_fit_call(const int32_t *set, const struct schedule *schedule)
{
    int size = set[MATCH_SIZE], collective = set[SET_COLLECTIVE];
    if (collective >= ALLREDUCE || schedule->windows)
        return collective >= ALLREDUCE && windows_fit_call(set, schedule);
    int on_root = set[MATCH_RANK] == set[SET_ROOT] ? size : 0;
    int sends = collective == ALLTOALL ? size : collective == SCATTER ? on_root : 1;
    int receives = collective == GATHER ? on_root : collective == BCAST || collective == SCATTER ? 1 : size;
    return collective < BCAST || (schedule->sends <= sends && schedule->receives <= receives);
}

static bool schedule_add(struct plan_record record)
{
    struct set *set = record.count < SCHEDULE_BODY ? NULL : table_find(&sets, (uint32_t)record.words[SCHEDULE_SET]);
    if (!set || record.words[SCHEDULE_VARIANT] != set->variant_count)
        return false;
    struct plan_record body = {record.words + SCHEDULE_BODY, record.count - SCHEDULE_BODY};
    struct schedule *schedule = schedule_parse(body, set->record.words[MATCH_SIZE]);
    set->variants = memory_resize(set->variants, (size_t)set->variant_count + 1, sizeof(struct schedule *));
    set->variants[set->variant_count++] = schedule;
    return schedule && slots_fit_call(set->record.words, schedule);
}

bool sets_load(void)
{
    struct plan_record options = plan_find(PLAN_SCHEDULING, NULL);
    scheduling = (struct scheduling){0};
    if (options.count >= 2)
        scheduling = (struct scheduling){true, options.words[0], options.words[1],
                                         options.count > 2 ? (enum reductions)options.words[2] : REDUCTIONS_NONE};
    for (struct plan_record record = plan_find(PLAN_SET, NULL); record.words; record = plan_find(PLAN_SET, &record)) {
        if (record.count < SET_RANGES || record.words[MATCH_SIZE] < 1 ||
            table_find(&sets, (uint32_t)record.words[MATCH_NUMBER]))
            return false;
        struct set *set = table_add(&sets, (uint32_t)record.words[MATCH_NUMBER], memory_zeroed(1, sizeof *set));
        *set = (struct set){record.words[MATCH_NUMBER], record.words[SET_HAS_ONE_SIZE], record.words[SET_FORCED] & FORCED,
                            record.words[SET_FORCED] & ONE_SIDED_FORCED, record, 0, NULL};
    }
    for (struct plan_record record = plan_find(PLAN_SCHEDULE, NULL); record.words;
         record = plan_find(PLAN_SCHEDULE, &record))
        if (!schedule_add(record))
            return false;
    return true;
}

static void set_free(void *memory)
{
    struct set *set = memory;
    for (int variant = 0; variant < set->variant_count; variant++)
        schedule_free(set->variants[variant]);
    free(set->variants);
    free(set);
}

void sets_drop(void)
{
    table_clear(&sets, set_free);
    scheduling = (struct scheduling){0};
}

static bool set_fits(const struct set *set, int sends, int receives)
{
    for (int variant = 0; variant < set->variant_count; variant++)
        if (set->variants[variant]->sends != sends || set->variants[variant]->receives != receives)
            return false;
    return true;
}

const struct set *set_find(MPI_Comm comm, enum collective collective, int root, struct fingerprint fingerprint)
{
    struct plan_record record = fingerprint_match(comm, PLAN_SET, fingerprint, NULL);
    while (record.words && (record.words[SET_COLLECTIVE] != (int)collective || record.words[SET_ROOT] != root))
        record = fingerprint_match(comm, PLAN_SET, fingerprint, &record);
    return record.words ? table_find(&sets, (uint32_t)record.words[MATCH_NUMBER]) : NULL;
}

const struct set *set_agree(MPI_Comm comm, enum collective collective, struct fingerprint fingerprint, int sends,
                            int receives)
{
    const struct set *set = set_find(comm, collective, 0, fingerprint);
    return fingerprint_agree(comm, set && set_fits(set, sends, receives) ? set->number : -1) ? set : NULL;
}

int set_choose(const struct set *set, uint64_t block_bytes)
{
    const int32_t *words = set->record.words;
    size_t at = SET_RANGES;
    while (at + 3 < set->record.count && block_bytes > (uint32_t)words[at])
        at += 2;
    int variant = block_bytes == SIZES_UNKNOWN ? words[SET_IRREGULAR] : at + 1 < set->record.count ? words[at + 1] : -1;
    return variant >= 0 && variant < set->variant_count ? variant : -1;
}
