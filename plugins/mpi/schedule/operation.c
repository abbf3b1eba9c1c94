#include "schedule/operation.h"

#include <stdlib.h>

#include "schedule/progress.h"

struct operation *operation_create(const struct schedule *schedule, struct channel *channel)
{
    struct operation *operation = memory_zeroed(1, sizeof *operation);
    operation->channel = channel_hold(channel);
    run_create(&operation->data, schedule);
    return operation;
}

void operation_free(void *memory)
{
    struct operation *operation = memory;
    buffers_destroy(&operation->buffers);
    run_destroy(&operation->data);
    run_destroy(&operation->sizes);
    schedule_free(operation->own_schedule);
    channel_release(operation->channel);
    free(operation->operands.copies.memory);
    free(operation->size_of);
    free(operation);
}

int operation_tags(const struct schedule *schedule)
{
    return schedule->uses_scratch && !schedule->windows ? 2 * schedule->tags : schedule->tags;
}

static void sizes_create(struct operation *operation)
{
    const struct schedule *schedule = operation->data.schedule;
    struct run *sizes = &operation->sizes;
    run_create(sizes, schedule);
    sizes->ignores_parts = true;
    operation->size_of = memory_zeroed((size_t)schedule->places, sizeof *operation->size_of);
    for (int place = 0; place < schedule->places; place++)
        sizes->places[place] = (struct place){(char *)&operation->size_of[place], sizeof(uint64_t)};
    run_prepare(sizes);
    operation->data.lacks_memory |= sizes->lacks_memory;
}

void operation_bind(struct operation *operation, struct side sent, struct side got, uint64_t block_bytes, int first_tag)
{
    struct run *data = &operation->data;
    const struct schedule *schedule = data->schedule;
    operation->first_tag = first_tag;
    operation->needs_sizes = block_bytes == SIZES_UNKNOWN && schedule->uses_scratch;
    buffers_bind(&operation->buffers, data, sent, got);
    if (!operation->needs_sizes) {
        for (int place = schedule->sends + schedule->receives; place < schedule->places; place++)
            data->places[place].bytes = block_bytes;
        run_prepare(data);
        return;
    }
    if (!operation->size_of)
        sizes_create(operation);
    for (int place = 0; place < schedule->sends; place++)
        operation->size_of[place] = data->places[place].bytes;
}

void operation_bind_reduction(struct operation *operation, const struct reduction *reduction, int first_tag)
{
    operation->first_tag = first_tag;
    operands_bind(&operation->operands, &operation->buffers, &operation->data, reduction);
}

static void sizes_start(struct operation *operation)
{
    run_start(&operation->sizes, operation->channel->comm, operation->first_tag + operation->data.schedule->tags);
}

static void sizes_adopt(struct operation *operation)
{
    const struct schedule *schedule = operation->data.schedule;
    for (int place = schedule->sends + schedule->receives; place < schedule->places; place++)
        operation->data.places[place].bytes = *(uint64_t *)operation->sizes.places[place].address;
    run_prepare(&operation->data);
    operation->needs_sizes = false;
}

void operation_start(struct operation *operation)
{
    if (operation->buffers.count > 0)
        buffers_pack(&operation->buffers);
    if (operation->operands.input.bytes > 0)
        operands_load(&operation->operands, &operation->data);
    if (operation->needs_sizes)
        sizes_start(operation);
    else
        run_start(&operation->data, operation->channel->comm, operation->first_tag);
}

bool operation_advance(struct operation *operation, bool may_block)
{
    if (operation->needs_sizes) {
        if (!run_advance(&operation->sizes, may_block))
            return false;
        sizes_adopt(operation);
        if (operation->data.lacks_memory)
            return true;
        run_start(&operation->data, operation->channel->comm, operation->first_tag);
    }
    if (!run_advance(&operation->data, may_block))
        return false;
    if (operation->operands.result.bytes > 0)
        operands_store(&operation->operands, &operation->data);
    if (operation->buffers.count > 0)
        buffers_unpack(&operation->buffers);
    return true;
}

void operation_settle(struct operation *operation)
{
    if (!operation->needs_sizes)
        return;
    sizes_start(operation);
    while (!run_advance(&operation->sizes, !progress_make()))
        continue;
    sizes_adopt(operation);
}
