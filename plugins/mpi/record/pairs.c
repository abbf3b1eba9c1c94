#include "record/pairs.h"

#include "base/lock.h"
#include "core/gpu.h"
#include "core/world.h"
#include "record/counter.h"

static uint64_t key_of(enum pair_kind kind, int peer, bool is_gpu)
{
    return (uint64_t)peer << 4 | kind << 1 | is_gpu;
}

static struct counter *counter_find(struct scope *scope, enum pair_kind kind, int peer, bool is_gpu)
{
    static const char *const words[] = {"send", "one-sided", "one-sided", "neighbour", "irregular"};
    int other = world_rank_of(scope->peers, peer);
    if (other == MPI_UNDEFINED)
        return counter_of(scope->account, &(struct label){.line = LINE_OUTSIDE, .word = "outside", .is_gpu = is_gpu});
    int source = kind == PAIR_GET ? other : world.rank, target = kind == PAIR_GET ? world.rank : other;
    return counter_of(scope->account, &(struct label){LINE_PAIR, words[kind], is_gpu, source, target, NULL});
}

void pair_record(struct scope *scope, enum pair_kind kind, int peer, const struct blocks *blocks, int index,
                 const MPI_Request *persistent)
{
    if (!scope || peer < 0)
        return;
    bool is_gpu = gpu_holds(blocks->buffer);
    uint64_t key = key_of(kind, peer, is_gpu);
    lock_take();
    struct counter *counter = table_find(&scope->counters, key);
    lock_release();
    if (!counter && (counter = counter_find(scope, kind, peer, is_gpu))) {
        /* If this fails, the peer is only translated again. */
        lock_take();
        table_try_add(&scope->counters, key, counter);
        lock_release();
    }
    counter_add(counter, blocks_bytes(blocks, index), persistent);
}

bool pair_count_again(MPI_Comm comm, int target, const void *buffer, uint64_t bytes)
{
    uint64_t key = key_of(PAIR_SEND, target, gpu_holds(buffer));
    lock_take();
    const struct scope *scope = scope_if_latest(comm);
    struct counter *counter = scope ? table_find(&scope->counters, key) : NULL;
    if (counter)
        counter_raise(counter, bytes);
    lock_release();
    return counter != NULL;
}

void record_one_sided(MPI_Win window, int target, const struct blocks *put, const struct blocks *got)
{
    if (put)
        pair_record(accounted_window(window), PAIR_PUT, target, put, 0, NULL);
    if (got)
        pair_record(accounted_window(window), PAIR_GET, target, got, 0, NULL);
}
