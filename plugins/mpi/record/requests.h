/* Which account a request belongs to, so that the time of a wait or a test goes to its communicator. */
#ifndef SPLACE_REQUESTS_H
#define SPLACE_REQUESTS_H

#include "record/timing.h"

/* For a request that "call" has made. */
void request_note(struct timed_call call, MPI_Request request, bool is_short);

/* The time goes to the first of the requests that is known. */
struct timed_call timing_enter_requests(enum time_kind kind, int count, const MPI_Request *requests);

#endif
