/* The indices travel the schedule once in place of the values. Both ends of each message then hold the same list, and
 * work out the same filter from it. So this serves any schedule, and the receiver needs no indices of its own.
 */
#include "schedule/values.h"

#include <stdlib.h>

#include "base/table.h"
#include "schedule/progress.h"

static struct filter *filter_find(const struct run *named, const struct step *step, uint64_t value_bytes)
{
    uint64_t count = 0;
    for (int index = 0; index < step->segment_count; index++)
        count += named->places[step->segments[index].place].bytes / sizeof(long long);
    struct filter *filter = memory_zeroed(1, sizeof *filter + count * sizeof(uint64_t));
    struct table firsts = {0};
    uint64_t *position = filter->positions;
    filter->value_bytes = value_bytes;
    for (int index = 0; index < step->segment_count; index++) {
        struct place place = named->places[step->segments[index].place];
        for (uint64_t value = 0; value < place.bytes / sizeof(long long); value++, position++) {
            const uint64_t *first = table_add(&firsts, (uint64_t)((long long *)place.address)[value], position);
            *position = first == position ? filter->distinct++ : *first;
        }
    }
    table_clear(&firsts, NULL);
    if (filter->distinct < count)
        return filter;
    free(filter);
    return NULL;
}

/* Gives each place of "named" an index for each value of the same place of "data". Returns memory to free. */
static char *indices_lay_out(struct run *named, const struct run *data, struct side sent, const long long *indices,
                             uint64_t value_bytes)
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
    char *memory = memory_zeroed(arriving, 1), *next = memory;
    for (int slot = 0; slot < schedule->receives; next += named->places[schedule->sends + slot++].bytes)
        named->places[schedule->sends + slot].address = next;
    return memory;
}

void values_deduplicate(struct operation *operation, struct side sent, const long long *indices, uint64_t value_bytes)
{
    struct run named, *data = &operation->data;
    const struct schedule *schedule = data->schedule;
    /* A part of a block may end inside a value. */
    if (schedule->divisions > 1 || value_bytes == 0)
        return;
    run_create(&named, schedule);
    char *arrived = indices_lay_out(&named, data, sent, indices, value_bytes);
    run_prepare(&named);
    run_start(&named, operation->channel->comm, operation->first_tag);
    while (!run_advance(&named, !progress_make()))
        continue;
    data->filters = memory_zeroed((size_t)schedule->step_count, sizeof(struct filter *));
    for (int step = 0; step < schedule->step_count; step++)
        if (schedule->steps[step].kind != STEP_COPY)
            data->filters[step] = filter_find(&named, &schedule->steps[step], value_bytes);
    run_prepare(data);
    run_destroy(&named);
    free(arrived);
}
