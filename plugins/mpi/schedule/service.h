/* Serves the calls of one collective on one communicator: picks a schedule, as all ranks do, and runs it. */
#ifndef SPLACE_SERVICE_H
#define SPLACE_SERVICE_H

#include "base/table.h"
#include "core/call.h"
#include "schedule/operation.h"
#include "schedule/sets.h"

struct service {
    /* NULL if the plan has nothing for it. */
    const struct set *set;
    /* By variant: what blocking calls have used, kept for the next. */
    struct table kept;
};

struct request {
    struct call call;
    struct side sent, got;
    /* In place of those two. */
    const struct reduction *reduction;
    /* Of every block, and the size to choose by. Both are the same in all ranks, and SIZES_UNKNOWN if they cannot be.
     */
    uint64_t block_bytes, usual_bytes;
    /* Whether the caller has promised what a relay in a nonblocking call needs. */
    bool may_relay;
    /* Known in all ranks alike: its input is copied first. And in this rank: there was no memory for such a copy. */
    bool is_in_place, lacks_memory;
    /* NULL unless every later call with these arguments is to take the same schedule, without a word among the ranks. */
    const struct arguments *arguments;
};

/* The planned schedule for a call, or NULL and why not. It may be collective. */
const struct schedule *service_choose(const struct service *service, const struct request *request, const char **cause);

/* May be collective. Returns a bound operation that has not been started, or NULL in all ranks and why not. Where the
 * ranks cannot afford to agree, one that lacks memory is returned, and service_launch makes an error of it.
 */
struct operation *service_prepare(struct service *service, const struct request *request,
                                  const struct schedule *schedule, const char **cause);

/* Binds an operation, or a new one if that is NULL or of no more use. */
struct operation *service_bind(struct operation *operation, const struct request *request,
                               const struct schedule *schedule, int first_tag);

/* Does what the form of the call asks: runs the operation, starts it, or makes a persistent request of it. */
void service_launch(struct operation *operation, struct call call, const char *cause);

/* What that does for a blocking call, without counting it. */
void service_complete(struct operation *operation);

/* service_prepare and service_launch. Returns false if it leaves the call to the library. */
bool service_run(struct service *service, const struct request *request, const struct schedule *schedule);

/* What the call that this thread has just served is to return. An error has gone to the handler of "comm". */
int service_result(MPI_Comm comm);

/* Counts a call that is left to the library, and returns false. */
bool service_decline(struct call call, const char *cause);

void service_clear(struct service *service);

#endif
