/* The indices travel the schedule once in place of the values. Both ends of each message then hold the same list, and
 * work out the same filter from it. So this serves any schedule, and the receiver needs no indices of its own.
 */
#include "schedule/values.h"

#include <stdlib.h>

#include "base/table.h"
#include "schedule/progress.h"
#include "schedule/vote.h"

/* Returns NULL where no value comes twice. */
static struct filter *filter_find(struct run *named, const struct step *step, uint64_t value_bytes)
{
    uint64_t count = 0;
    for (int index = 0; index < step->segment_count; index++)
        count += named->places[step->segments[index].place].bytes / sizeof(long long);
    struct filter *filter = calloc(1, sizeof *filter + count * sizeof(uint64_t));
    named->lacks_memory |= !filter;
    if (!filter)
        return NULL;
    struct table firsts = {0};
    uint64_t *position = filter->positions;
    filter->value_bytes = value_bytes;
    for (int index = 0; index < step->segment_count; index++) {
        struct place place = named->places[step->segments[index].place];
        for (uint64_t value = 0; value < place.bytes / sizeof(long long); value++, position++) {
            const uint64_t *first = table_try_add(&firsts, (uint64_t)((long long *)place.address)[value], position);
            named->lacks_memory |= !first;
            *position = !first || first == position ? filter->distinct++ : *first;
        }
    }
    table_clear(&firsts, NULL);
    if (filter->distinct < count)
        return filter;
    free(filter);
    return NULL;
}

/* Gives each place of "named" an index for each value of the same place of "data". */
static void indices_lay_out(struct run *named, const struct run *data, struct side sent, const long long *indices,
                            uint64_t value_bytes, struct arena *arrived)
{
    const struct schedule *schedule = data->schedule;
    uint64_t arriving = 0;
    for (int place = 0; place < schedule->places; place++)
        named->places[place].bytes = data->places[place].bytes / value_bytes * sizeof *indices;
    for (int slot = 0; slot < schedule->sends; slot++)
        if (named->places[slot].bytes > 0)
            named->places[slot].address = (char *)(indices + blocks_offset(sent.blocks, sent.slots[slot], 1));
    for (int slot = 0; slot < schedule->receives; slot++)
        arriving += named->places[schedule->sends + slot].bytes;
    char *next = run_reserve(named, arrived, arriving);
    for (int slot = 0; next && slot < schedule->receives; next += named->places[schedule->sends + slot++].bytes)
        named->places[schedule->sends + slot].address = next;
}

static void filters_find(struct operation *operation, struct run *named, uint64_t value_bytes)
{
    const struct schedule *schedule = named->schedule;
    struct run *data = &operation->data;
    run_start(named, operation->channel->comm, operation->first_tag);
    while (!run_advance(named, !progress_make()))
        continue;
    data->filters = memory_zeroed((size_t)schedule->step_count, sizeof(struct filter *));
    for (int step = 0; step < schedule->step_count; step++)
        if (step_is_message(&schedule->steps[step]))
            data->filters[step] = filter_find(named, &schedule->steps[step], value_bytes);
    run_prepare(data);
}

bool values_deduplicate(struct operation *operation, struct side sent, const long long *indices)
{
    struct run named, *data = &operation->data;
    struct arena arrived = {0};
    uint64_t value_bytes = (uint64_t)type_size_of(sent.blocks->types.each);
    /* A part of a block may end inside a value. */
    if (data->schedule->divisions > 1 || value_bytes == 0)
        return true;
    run_create(&named, data->schedule);
    indices_lay_out(&named, data, sent, indices, value_bytes, &arrived);
    run_prepare(&named);
    bool has_memory = vote_all(operation->channel, !named.lacks_memory);
    if (has_memory) {
        filters_find(operation, &named, value_bytes);
        has_memory = vote_all(operation->channel, !named.lacks_memory && !data->lacks_memory);
    }
    run_destroy(&named);
    free(arrived.memory);
    return has_memory;
}
