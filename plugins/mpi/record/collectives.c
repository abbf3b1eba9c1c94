#include "record/collectives.h"

#include <inttypes.h>
#include <string.h>

#include "core/gpu.h"
#include "record/counter.h"
#include "record/structure.h"

static bool is_irregular(const char *name)
{
    return strchr("vw", name[strlen(name) - 1]) != NULL;
}

/* "blocks" are those that MPI lets this rank read, and is NULL for a barrier. */
static void dense_record(struct call call, const char *name, const struct blocks *blocks, int root)
{
    struct scope *scope = scope_of_comm(call.comm);
    if (scope->is_inter || scope->rank != 0 || scope->size == 1)
        return;
    uint64_t members = structure_members(scope), bytes = blocks ? blocks_mean(blocks, scope->size) : 0;
    if (!members)
        return;
    struct counter *counter = counter_named("collective %" PRIu64 " %s %s %d %d", members, name,
                                            memory_name(blocks && gpu_holds(blocks->buffer)), root,
                                            size_class_of(bytes));
    counter_add(counter, bytes, call.persistent);
}

static void irregular_record(struct call call, int peer, const struct blocks *blocks, int index)
{
    struct scope *scope = scope_of_comm(call.comm);
    if ((scope->is_inter || peer != scope->rank) && peer >= 0 && numbers_at(&blocks->counts, index) > 0)
        pair_record(scope, PAIR_IRREGULAR, peer, blocks, index, call.persistent);
}

void record_barrier(struct call call)
{
    dense_record(call, "barrier", NULL, 0);
}

void record_bcast(struct call call, const struct blocks *block, int root)
{
    dense_record(call, "bcast", block, root);
    if (root == MPI_ROOT)
        irregular_record(call, 0, block, 0);
}

void record_gather(struct call call, const char *name, const struct blocks *sent, const struct blocks *got, int root)
{
    dense_record(call, name, root == 0 ? got : sent, root);
    if (is_irregular(name) || scope_of_comm(call.comm)->is_inter)
        irregular_record(call, root, sent, 0);
}

void record_scatter(struct call call, const char *name, const struct blocks *sent, const struct blocks *got, int root)
{
    struct scope *scope = scope_of_comm(call.comm);
    dense_record(call, name, root == 0 ? sent : got, root);
    if (scope->is_inter ? root == MPI_ROOT : root == scope->rank && is_irregular(name))
        for (int peer = 0; peer < scope->size; peer++)
            irregular_record(call, peer, sent, peer);
}

void record_allgather(struct call call, const char *name, const struct blocks *sent, const struct blocks *got)
{
    struct scope *scope = scope_of_comm(call.comm);
    dense_record(call, name, got, 0);
    if (scope->is_inter)
        irregular_record(call, scope->rank % scope->size, sent, 0);
}

void record_alltoall(struct call call, const char *name, const struct blocks *sent, const struct blocks *got)
{
    struct scope *scope = scope_of_comm(call.comm);
    if (sent->buffer == MPI_IN_PLACE)
        sent = got;
    dense_record(call, name, sent, 0);
    if (scope->is_inter || is_irregular(name))
        for (int peer = 0; peer < scope->size; peer++)
            irregular_record(call, peer, sent, peer);
}

void record_reduction(struct call call, const char *name, const struct blocks *sent, const void *result, int root)
{
    struct scope *scope = scope_of_comm(call.comm);
    struct blocks input = *sent;
    if (sent->buffer == MPI_IN_PLACE)
        input.buffer = result;
    dense_record(call, name, &input, root);
    if (scope->is_inter)
        irregular_record(call, strcmp(name, "reduce") == 0 ? root : scope->rank % scope->size, &input, 0);
}

void record_neighbours(struct call call, const char *name, const struct blocks *sent)
{
    record_exchange(call, name, sent, scope_neighbours(call.comm), structure_topology(call.comm));
}

void record_exchange(struct call call, const char *name, const struct blocks *sent, const struct neighbours *neighbours,
                     uint64_t topology)
{
    struct scope *scope = scope_of_comm(call.comm);
    for (int slot = 0; slot < neighbours->out_count; slot++)
        pair_record(scope, PAIR_NEIGHBOUR, neighbours->targets[slot], sent, slot, call.persistent);
    if (!topology || scope->rank != 0)
        return;
    uint64_t bytes = blocks_mean(sent, neighbours->out_count);
    counter_add(counter_named("exchange %" PRIu64 " %s %s %d", topology, name, memory_name(gpu_holds(sent->buffer)),
                              size_class_of(bytes)),
                bytes, call.persistent);
}
