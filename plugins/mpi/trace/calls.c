#include "trace/calls.h"

#include "trace/clock.h"

void trace_peer(const struct context *context, int peer, struct trace_event event, struct occasion occasion)
{
    bool is_send = event.kind == TRACE_SEND, is_any = !is_send && peer == MPI_ANY_SOURCE;
    if (!is_any && (peer < 0 || peer >= context->size))
        return;
    event.context = context->name;
    event.size = context->size;
    event.source = is_send ? context->rank : is_any ? TRACE_ANY : peer;
    event.target = is_send ? context->peers[peer] : 0;
    event_add(event, occasion);
}

static void message_add(MPI_Comm comm, int peer, struct trace_event event, struct occasion occasion)
{
    const struct context *context = context_of(comm);
    if (event.kind != TRACE_SEND && event.tag == MPI_ANY_TAG)
        event.tag = TRACE_ANY;
    else if (event.tag < 0)
        return;
    occasion.time = clock_now();
    if (context)
        trace_peer(context, peer, event, occasion);
}

void trace_message(enum trace_kind kind, MPI_Comm comm, int peer, int tag)
{
    message_add(comm, peer, (struct trace_event){.kind = kind, .tag = tag}, (struct occasion){0});
}

void trace_irecv(MPI_Comm comm, int peer, int tag, const MPI_Request *request)
{
    struct occasion occasion = {.cancellable = request};
    message_add(comm, peer, (struct trace_event){.kind = TRACE_RECEIVE, .tag = tag}, occasion);
}

void trace_persistent(enum trace_kind kind, MPI_Comm comm, int peer, int tag, const MPI_Request *request)
{
    message_add(comm, peer, (struct trace_event){.kind = kind, .tag = tag}, (struct occasion){.persistent = request});
}

void trace_partitioned(enum trace_kind kind, MPI_Comm comm, int peer, int tag)
{
    struct trace_event event = {.kind = kind, .tag = tag, .operation = "partitioned"};
    message_add(comm, peer, event, (struct occasion){0});
}
