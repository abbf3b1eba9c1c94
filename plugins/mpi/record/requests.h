/* Which account a request belongs to, so that the time of a wait or a test goes to its communicator. */
#ifndef SPLACE_REQUESTS_H
#define SPLACE_REQUESTS_H

#include "record/timing.h"

/* For the KEY_OF a request that "call" has made, or of a message that it has probed. */
void request_note(struct timed_call call, uint64_t key, bool is_short);

/* The time goes to the first of the requests that is known. */
struct timed_call timing_enter_requests(enum time_kind kind, int count, const MPI_Request *requests);

struct timed_call timing_enter_message(enum time_kind kind, uint64_t key);

#endif
