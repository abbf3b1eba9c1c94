/* The events of point-to-point calls. */
#ifndef SPLACE_TRACE_CALLS_H
#define SPLACE_TRACE_CALLS_H

#include "trace/context.h"
#include "trace/events.h"

/* "peer" and "tag" are the call's own. One that MPI would refuse, or that names MPI_PROC_NULL, leaves no event. */
void trace_message(enum trace_kind kind, MPI_Comm comm, int peer, int tag);
void trace_irecv(MPI_Comm comm, int peer, int tag, const MPI_Request *request);
void trace_persistent(enum trace_kind kind, MPI_Comm comm, int peer, int tag, const MPI_Request *request);

/* Partitioned requests match only one another, and only once, when they are made. */
void trace_partitioned(enum trace_kind kind, MPI_Comm comm, int peer, int tag);

/* Completes "event" for a message to or from "peer", and adds it. */
void trace_peer(const struct context *context, int peer, struct trace_event event, struct occasion occasion);

#endif
