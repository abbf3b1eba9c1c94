/* This rank's events, in bounded memory. */
#ifndef SPLACE_EVENTS_H
#define SPLACE_EVENTS_H

#include <mpi.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/text.h"

enum trace_kind { TRACE_SEND, TRACE_RECEIVE, TRACE_PROBE, TRACE_CANCEL };
enum { TRACE_ANY = -1 };

struct trace_event {
    int64_t time;
    uint64_t context, bytes;
    /* NULL for an ordinary message. */
    const char *operation;
    enum trace_kind kind;
    /* "source" is a rank of the communicator, which has "size". "target" is a world rank, or the event to cancel. */
    int size, source, tag, target;
    bool is_collective;
};

/* What becomes of a call's events. With a persistent request they happen at each start, and else at "time". */
struct occasion {
    int64_t time;
    const MPI_Request *persistent;
    /* The request by which a receive could be cancelled. */
    const MPI_Request *cancellable;
};

/* False again once the bound is reached. */
extern atomic_bool events_are_wanted;

void events_open(size_t bound);

/* Adds this rank's section of the file, and returns whether the bound cut it short. */
bool events_close(struct text *text);

void event_add(struct trace_event event, struct occasion occasion);

void events_start(int count, const MPI_Request *requests);
void events_cancel(const MPI_Request *request);
void events_forget(const MPI_Request *request);

#endif
