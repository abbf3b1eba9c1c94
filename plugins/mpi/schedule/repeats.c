#include "schedule/repeats.h"

#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "base/lock.h"
#include "core/scope.h"
#include "schedule/usage.h"

/* Each has memory of its own, and a longer call has nothing to gain. */
enum { MOST_REPEATS = 8, MOST_BYTES = 64 << 10 };

struct kept_side {
    const void *buffer;
    MPI_Count count;
    MPI_Datatype type;
    /* Copies of the lists, which are NULL where the call has none. */
    int length, *counts, *offsets;
};

struct repeat {
    const char *name;
    int root, tags;
    MPI_Op op;
    struct kept_side sent, got;
    struct operation *operation;
    /* NULL but in the rank that counts. */
    uint64_t *calls;
};

struct repeats {
    struct repeat kept[MOST_REPEATS];
    /* Hashes of the latest calls that were not kept. Keeping one takes time, so it must come twice among these. */
    uint64_t seen[MOST_REPEATS];
    unsigned kept_count, seen_count;
};

static inline bool list_matches(const int *kept, const int *given, int length)
{
    return kept && given ? memcmp(kept, given, (size_t)length * sizeof *kept) == 0 : !kept && !given;
}

static inline bool side_resembles(const struct kept_side *kept, const struct blocks *given)
{
    return kept->buffer == given->buffer && kept->count == given->counts.each && kept->type == given->types.each;
}

static inline bool lists_match(const struct kept_side *kept, const struct blocks *given)
{
    return kept->length == 0 || (list_matches(kept->counts, given->counts.ints, kept->length) &&
                                 list_matches(kept->offsets, given->offsets.ints, kept->length));
}

/* The lists come last, since the rest decides whether they may be read at all. */
static inline bool repeat_matches(const struct repeat *repeat, const char *name, const struct arguments *arguments)
{
    return repeat->name == name && side_resembles(&repeat->sent, arguments->sent) &&
           side_resembles(&repeat->got, arguments->got) && repeat->root == arguments->root && repeat->op == arguments->op &&
           lists_match(&repeat->sent, arguments->sent) && lists_match(&repeat->got, arguments->got);
}

bool repeats_serve(const struct call *call, const struct arguments *arguments)
{
    if (call->comm == MPI_COMM_NULL)
        return false;
    lock_take();
    const struct scope *scope = scope_if_latest(call->comm);
    lock_release();
    const struct repeats *repeats = (scope ? scope : scope_of_comm(call->comm))->parts[SCOPE_REPEATS].value;
    for (int index = 0; repeats && index < MOST_REPEATS; index++) {
        const struct repeat *repeat = &repeats->kept[index];
        if (!repeat_matches(repeat, call->name, arguments))
            continue;
        repeat->operation->first_tag = channel_take_tags(repeat->operation->channel, repeat->tags, false);
        service_complete(repeat->operation);
        if (repeat->calls)
            usage_add(repeat->calls);
        return true;
    }
    return false;
}

static void repeat_clear(struct repeat *repeat)
{
    if (repeat->operation)
        operation_free(repeat->operation);
    void *owned[] = {repeat->sent.counts, repeat->sent.offsets, repeat->got.counts, repeat->got.offsets};
    for (size_t index = 0; index < LENGTH(owned); index++)
        free(owned[index]);
    *repeat = (struct repeat){0};
}

static void repeats_free(void *memory)
{
    struct repeats *repeats = memory;
    for (int index = 0; repeats && index < MOST_REPEATS; index++)
        repeat_clear(&repeats->kept[index]);
    free(repeats);
}

void repeats_forget(MPI_Comm comm)
{
    struct scope_part *part = &scope_of_comm(comm)->parts[SCOPE_REPEATS];
    repeats_free(part->value);
    part->value = NULL;
}

static bool has_other_lists(const struct blocks *blocks)
{
    const struct numbers *counts = &blocks->counts, *offsets = &blocks->offsets;
    return blocks->types.list || counts->longs || counts->long_longs || offsets->longs || offsets->long_longs;
}

/* The handle of a derived type may come to mean another, and relays may have to learn other ranks' sizes anew. */
static bool is_worth_keeping(const struct request *request, const struct operation *operation)
{
    const struct run *run = &operation->data;
    if (!operation->buffers.is_basic || run->has_device_memory || operation->operands.is_on_device ||
        operation_error(operation) != MPI_SUCCESS || (request->block_bytes == SIZES_UNKNOWN && run->schedule->uses_scratch))
        return false;
    uint64_t bytes = 0;
    for (int place = 0; place < run->schedule->places; place++)
        bytes += run->places[place].bytes;
    return bytes <= MOST_BYTES && !has_other_lists(request->arguments->sent) && !has_other_lists(request->arguments->got);
}

static uint64_t side_hash(uint64_t hash, const struct blocks *blocks, int length)
{
    hash = hash_wide(hash, KEY_OF(blocks->buffer) * 31 + (uint64_t)blocks->counts.each);
    for (int index = 0; blocks->counts.ints && index < length; index++)
        hash = hash * 31 + (uint64_t)blocks->counts.ints[index];
    for (int index = 0; blocks->offsets.ints && index < length; index++)
        hash = hash * 31 + (uint64_t)blocks->offsets.ints[index];
    return hash;
}

static bool comes_again(struct repeats *repeats, const char *name, const struct arguments *arguments)
{
    uint64_t hash = side_hash(KEY_OF(name) + KEY_OF(arguments->op) * 31 + (uint64_t)arguments->root, arguments->sent,
                              arguments->sent_length);
    hash = side_hash(hash, arguments->got, arguments->got_length);
    for (int index = 0; index < MOST_REPEATS; index++)
        if (repeats->seen[index] == hash)
            return true;
    repeats->seen[repeats->seen_count++ % MOST_REPEATS] = hash;
    return false;
}

static int *list_copy(const int *list, int length)
{
    size_t bytes = (size_t)length * sizeof *list;
    return list && length > 0 ? memcpy(memory_resize(NULL, bytes, 1), list, bytes) : NULL;
}

static struct kept_side side_keep(const struct blocks *blocks, int length)
{
    return (struct kept_side){blocks->buffer, blocks->counts.each, blocks->types.each, length,
                              list_copy(blocks->counts.ints, length), list_copy(blocks->offsets.ints, length)};
}

void repeats_note(const struct request *request, const struct operation *operation)
{
    const struct arguments *arguments = request->arguments;
    const struct schedule *schedule = operation->data.schedule;
    const char *name = request->call.name;
    if (!is_worth_keeping(request, operation))
        return;
    struct scope *scope = scope_of_comm(request->call.comm);
    struct scope_part *part = &scope->parts[SCOPE_REPEATS];
    if (!part->value)
        *part = (struct scope_part){calloc(1, sizeof(struct repeats)), repeats_free};
    struct repeats *repeats = part->value;
    if (!repeats || !comes_again(repeats, name, arguments))
        return;
    struct repeat *repeat = &repeats->kept[repeats->kept_count++ % MOST_REPEATS];
    repeat_clear(repeat);
    *repeat = (struct repeat){.name = name, .root = arguments->root, .tags = operation_tags(schedule), .op = arguments->op,
                              .sent = side_keep(arguments->sent, arguments->sent_length),
                              .got = side_keep(arguments->got, arguments->got_length),
                              .operation = service_bind(NULL, request, schedule, 0),
                              .calls = scope->rank == 0 ? usage_counter(name, schedule->name, NULL) : NULL};
    if (repeat->operation->data.lacks_memory)
        repeat_clear(repeat);
}
