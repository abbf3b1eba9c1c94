#include "record/pairs.h"

#include "base/lock.h"
#include "core/gpu.h"
#include "core/world.h"
#include "record/counter.h"

static struct counter *counter_create(struct scope *scope, enum pair_kind kind, int peer, bool is_gpu)
{
    static const char *const names[] = {"send", "one-sided", "one-sided", "neighbour", "irregular"};
    int other = world_rank_of(scope->peers, peer);
    if (other == MPI_UNDEFINED)
        return counter_named("outside %s", memory_name(is_gpu));
    return counter_named("%s %s %d %d", names[kind], memory_name(is_gpu), kind == PAIR_GET ? other : world.rank,
                         kind == PAIR_GET ? world.rank : other);
}

void pair_record(struct scope *scope, enum pair_kind kind, int peer, const struct blocks *blocks, int index,
                 const MPI_Request *persistent)
{
    if (peer < 0)
        return;
    bool is_gpu = gpu_holds(blocks->buffer);
    uint64_t key = (uint64_t)peer << 4 | kind << 1 | is_gpu;
    lock_take();
    struct counter *counter = table_find(&scope->counters, key);
    lock_release();
    if (!counter) {
        counter = counter_create(scope, kind, peer, is_gpu);
        lock_take();
        table_add(&scope->counters, key, counter);
        lock_release();
    }
    counter_add(counter, blocks_bytes(blocks, index), persistent);
}

void record_send(struct call call, const struct blocks *block, int target)
{
    pair_record(scope_of_comm(call.comm), PAIR_SEND, target, block, 0, call.persistent);
}

void record_one_sided(MPI_Win window, int target, const struct blocks *put, const struct blocks *got)
{
    if (put)
        pair_record(scope_of_window(window), PAIR_PUT, target, put, 0, NULL);
    if (got)
        pair_record(scope_of_window(window), PAIR_GET, target, got, 0, NULL);
}
