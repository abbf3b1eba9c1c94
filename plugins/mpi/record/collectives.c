#include "record/collectives.h"

#include <string.h>

#include "core/arithmetic.h"
#include "core/gpu.h"
#include "record/account.h"
#include "record/counter.h"
#include "record/section.h"
#include "record/structure.h"

static bool is_irregular(const char *name)
{
    return strchr("vw", name[strlen(name) - 1]) != NULL;
}

static bool counts_calls(const struct scope *scope)
{
    return !scope->is_inter && scope->rank == 0 && scope->size > 1 && scope->account->name;
}

/* "blocks" are those that MPI lets this rank read, and is NULL for a barrier. */
static void call_count(struct call call, const struct scope *scope, const char *name, const struct blocks *blocks,
                       int root, const char *arithmetic)
{
    uint64_t bytes = blocks ? blocks_mean(blocks, scope->size) : 0;
    bool is_gpu = blocks && gpu_holds(blocks->buffer);
    struct label label = {LINE_COLLECTIVE, name, is_gpu, root, size_class_of(bytes), arithmetic};
    counter_add(counter_of(scope->account, &label), bytes, call.persistent);
}

static void dense_record(struct call call, const struct scope *scope, const char *name, const struct blocks *blocks,
                         int root)
{
    if (counts_calls(scope))
        call_count(call, scope, name, blocks, root, NULL);
}

static void irregular_record(struct call call, struct scope *scope, int peer, const struct blocks *blocks, int index)
{
    if ((scope->is_inter || peer != scope->rank) && peer >= 0 && numbers_at(&blocks->counts, index) > 0)
        pair_record(scope, PAIR_IRREGULAR, peer, blocks, index, call.persistent);
}

void record_barrier(struct call call)
{
    struct scope *scope = accounted_comm(call.comm);
    if (!scope)
        return;
    dense_record(call, scope, "barrier", NULL, 0);
}

void record_bcast(struct call call, const struct blocks *block, int root)
{
    struct scope *scope = accounted_comm(call.comm);
    if (!scope)
        return;
    dense_record(call, scope, "bcast", block, root);
    if (root == MPI_ROOT)
        irregular_record(call, scope, 0, block, 0);
}

void record_gather(struct call call, const char *name, const struct blocks *sent, const struct blocks *got, int root)
{
    struct scope *scope = accounted_comm(call.comm);
    if (!scope)
        return;
    dense_record(call, scope, name, root == 0 ? got : sent, root);
    if (is_irregular(name) || scope->is_inter)
        irregular_record(call, scope, root, sent, 0);
}

void record_scatter(struct call call, const char *name, const struct blocks *sent, const struct blocks *got, int root)
{
    struct scope *scope = accounted_comm(call.comm);
    if (!scope)
        return;
    dense_record(call, scope, name, root == 0 ? sent : got, root);
    if (scope->is_inter ? root == MPI_ROOT : root == scope->rank && is_irregular(name))
        for (int peer = 0; peer < scope->size; peer++)
            irregular_record(call, scope, peer, sent, peer);
}

void record_allgather(struct call call, const char *name, const struct blocks *sent, const struct blocks *got)
{
    struct scope *scope = accounted_comm(call.comm);
    if (!scope)
        return;
    dense_record(call, scope, name, got, 0);
    if (scope->is_inter)
        irregular_record(call, scope, scope->rank % scope->size, sent, 0);
}

void record_alltoall(struct call call, const char *name, const struct blocks *sent, const struct blocks *got)
{
    struct scope *scope = accounted_comm(call.comm);
    if (!scope)
        return;
    if (sent->buffer == MPI_IN_PLACE)
        sent = got;
    dense_record(call, scope, name, sent, 0);
    if (scope->is_inter || is_irregular(name))
        for (int peer = 0; peer < scope->size; peer++)
            irregular_record(call, scope, peer, sent, peer);
}

void record_reduction(struct call call, const char *name, const struct blocks *sent, const void *result, MPI_Op op,
                      int root)
{
    static const char *const words[] = {
        [ARITHMETIC_EXACT] = "exact", [ARITHMETIC_ROUNDED] = "rounded", [ARITHMETIC_ORDERED] = "ordered"};
    struct scope *scope = accounted_comm(call.comm);
    if (!scope)
        return;
    struct blocks input = *sent;
    if (sent->buffer == MPI_IN_PLACE)
        input.buffer = result;
    if (counts_calls(scope) && blocks_mean(&input, scope->size) > 0)
        call_count(call, scope, name, &input, root, words[arithmetic_of(op, input.types.each)]);
    else
        dense_record(call, scope, name, &input, root);
    if (scope->is_inter)
        irregular_record(call, scope, strcmp(name, "reduce") == 0 ? root : scope->rank % scope->size, &input, 0);
}

void record_neighbours(struct call call, const char *name, const struct blocks *sent)
{
    const struct neighbours *neighbours = scope_try_neighbours(call.comm);
    if (neighbours)
        record_exchange(call, name, sent, neighbours, structure_topology(call.comm));
    else
        section_stop();
}

void record_exchange(struct call call, const char *name, const struct blocks *sent, const struct neighbours *neighbours,
                     uint64_t topology)
{
    struct scope *scope = accounted_comm(call.comm);
    if (!scope)
        return;
    for (int slot = 0; slot < neighbours->out_count; slot++)
        pair_record(scope, PAIR_NEIGHBOUR, neighbours->targets[slot], sent, slot, call.persistent);
    if (!topology || scope->rank != 0)
        return;
    uint64_t bytes = blocks_mean(sent, neighbours->out_count);
    struct label label = {LINE_EXCHANGE, name, gpu_holds(sent->buffer), (int64_t)topology, size_class_of(bytes), NULL};
    counter_add(counter_of(scope->account, &label), bytes, call.persistent);
}
