/* The matching trace, whose format docs/matching.md states. */
#ifndef SPLACE_TRACE_H
#define SPLACE_TRACE_H

#include <mpi.h>

#include "trace/calls.h"
#include "trace/context.h"
#include "trace/events.h"
#include "trace/shapes.h"

/* Wrappers call into this folder only through here, so that without a trace a hook is one branch. */
#define TRACED(action) (events_are_wanted ? (action) : (void)0)

/* Both are collective over "comm", which is a private duplicate of the world. */
void trace_open(const char *path, MPI_Comm comm);
void trace_write(MPI_Comm comm);

#endif
