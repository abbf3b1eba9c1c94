#include "trace/shapes.h"

#include <string.h>

#include "core/scope.h"
#include "trace/calls.h"
#include "trace/clock.h"

struct expansion {
    struct traced_collective call;
    const struct context *context;
    struct occasion occasion;
    int tag;
    bool is_irregular;
};

/* Only a size that all ranks share says which calls are alike. */
static uint64_t block_bytes(const struct expansion *expansion, const struct blocks *blocks)
{
    bool is_shared = blocks && !expansion->is_irregular && !numbers_vary(&blocks->counts);
    return is_shared && blocks->types.each != MPI_DATATYPE_NULL ? blocks_bytes(blocks, 0) : 0;
}

static const struct blocks *side_of(const struct expansion *expansion, enum trace_kind kind)
{
    const struct blocks *sent = expansion->call.sent;
    return kind == TRACE_SEND && sent && sent->buffer != MPI_IN_PLACE ? sent : expansion->call.got;
}

static void peer_add(const struct expansion *expansion, enum trace_kind kind, int peer)
{
    struct trace_event event = {.kind = kind, .tag = expansion->tag, .is_collective = true};
    event.operation = expansion->call.operation;
    event.bytes = block_bytes(expansion, side_of(expansion, kind));
    if (peer >= 0)
        trace_peer(expansion->context, peer, event, expansion->occasion);
}

/* Libraries send no message for an empty block. */
static void block_add(const struct expansion *expansion, enum trace_kind kind, int peer)
{
    if (numbers_at(&side_of(expansion, kind)->counts, peer) > 0)
        peer_add(expansion, kind, peer);
}

static void everyone_add(const struct expansion *expansion, enum trace_kind kind)
{
    const struct context *context = expansion->context;
    for (int peer = 0; peer < context->size; peer++)
        if (context->is_inter || peer != context->rank)
            block_add(expansion, kind, peer);
}

static void fan_add(const struct expansion *expansion, bool is_inward)
{
    const struct context *context = expansion->context;
    int root = expansion->call.root;
    if (root == (context->is_inter ? MPI_ROOT : context->rank))
        everyone_add(expansion, is_inward ? TRACE_RECEIVE : TRACE_SEND);
    else if (root >= 0)
        block_add(expansion, is_inward ? TRACE_SEND : TRACE_RECEIVE, root);
}

static void tree_add(const struct expansion *expansion, bool is_inward)
{
    int size = expansion->context->size, root = expansion->call.root;
    if (root < 0 || root >= size)
        return;
    int own = (expansion->context->rank - root + size) % size;
    for (int span = 1; !(own & span) && own + span < size; span *= 2)
        peer_add(expansion, is_inward ? TRACE_RECEIVE : TRACE_SEND, (root + own + span) % size);
    if (own > 0)
        peer_add(expansion, is_inward ? TRACE_SEND : TRACE_RECEIVE, (root + (own & (own - 1))) % size);
}

static void doubling_add(const struct expansion *expansion)
{
    const struct context *context = expansion->context;
    /* Between two groups, only their leaders meet. */
    if (context->is_inter && context->rank == 0) {
        peer_add(expansion, TRACE_RECEIVE, 0);
        peer_add(expansion, TRACE_SEND, 0);
    }
    for (int span = 1; !context->is_inter && span < context->size; span *= 2) {
        peer_add(expansion, TRACE_RECEIVE, (context->rank - span + context->size) % context->size);
        peer_add(expansion, TRACE_SEND, (context->rank + span) % context->size);
    }
}

static void neighbours_add(const struct expansion *expansion)
{
    const struct neighbours *neighbours = scope_neighbours(expansion->call.comm);
    for (int slot = 0; slot < neighbours->in_count; slot++)
        peer_add(expansion, TRACE_RECEIVE, neighbours->sources[slot]);
    for (int slot = 0; slot < neighbours->out_count; slot++)
        peer_add(expansion, TRACE_SEND, neighbours->targets[slot]);
}

static void shape_add(const struct expansion *expansion, enum trace_shape shape)
{
    bool is_inward = shape == SHAPE_FAN_IN || shape == SHAPE_TREE_IN;
    if (shape == SHAPE_NEIGHBOURS) {
        neighbours_add(expansion);
    } else if (shape == SHAPE_DOUBLING) {
        doubling_add(expansion);
    } else if (shape == SHAPE_ALL_PAIRS) {
        everyone_add(expansion, TRACE_RECEIVE);
        everyone_add(expansion, TRACE_SEND);
    } else if (shape == SHAPE_FAN_IN || shape == SHAPE_FAN_OUT || expansion->context->is_inter) {
        fan_add(expansion, is_inward);
    } else {
        tree_add(expansion, is_inward);
    }
}

void trace_collective(struct traced_collective call)
{
    struct context *context = context_of(call.comm);
    if (!context)
        return;
    /* Calls are counted during a pause too, so the ranks always agree on the tag. */
    struct expansion expansion = {
        .call = call,
        .context = context,
        .occasion = {.time = clock_now(), .persistent = call.persistent},
        .tag = (int)(context->calls++ & INT32_MAX),
        .is_irregular = strchr("vw", call.operation[strlen(call.operation) - 1]) != NULL,
    };
    shape_add(&expansion, call.shape);
}
