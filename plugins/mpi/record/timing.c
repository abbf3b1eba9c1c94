/* Reading the exact clock twice would add a fifth to the quickest calls. So while calls come thick and fast we read the
 * coarse clock, which costs next to nothing and moves only at the kernel's ticks. A call then gets a whole tick if one
 * falls within it, and otherwise nothing. That samples time and not calls: it has no bias, and misses no long call.
 * The clock is chosen for a batch of calls before they are made, so the choice has no bias either.
 */
#include "record/timing.h"

enum { BATCH = 256, DENSE_CALL_NANOSECONDS = 8000, SHORT_TRANSFER_NANOSECONDS = 100000 };

struct timing timing;

static int64_t batch_start, tick;

void timing_open(void)
{
    timing.clock = CLOCK_MONOTONIC;
    timing.allowance = SHORT_TRANSFER_NANOSECONDS;
    timing.left_in_batch = BATCH;
    batch_start = nanoseconds_by(CLOCK_MONOTONIC);
    /* SimGrid's time is simulated, and has no coarse form. */
#ifndef SMPI_H
    struct timespec resolution;
    if (clock_getres(CLOCK_MONOTONIC_COARSE, &resolution) == 0)
        tick = resolution.tv_nsec;
#endif
}

void timing_begin_batch(void)
{
    int64_t now = nanoseconds_by(CLOCK_MONOTONIC);
    bool is_dense = tick > 0 && now - batch_start < BATCH * DENSE_CALL_NANOSECONDS;
    timing.clock = is_dense ? CLOCK_MONOTONIC_COARSE : CLOCK_MONOTONIC;
    timing.allowance = SHORT_TRANSFER_NANOSECONDS + (is_dense ? tick : 0);
    timing.left_in_batch = BATCH;
    batch_start = now;
}

struct timed_call timing_enter(enum time_kind kind, struct account *account)
{
    lock_take();
    struct timed_call call = timing_begin(kind, account);
    lock_release();
    return call;
}

/* A call inside another may come from the callback of a handle that is being freed, which must get no new scope. */
static bool is_nested(void)
{
    return !lock_is_needed && timing.depth > 0;
}

struct timed_call timing_enter_any_comm(enum time_kind kind, MPI_Comm comm)
{
    const struct scope *scope = is_nested() ? NULL : accounted_comm(comm);
    return timing_enter(kind, scope ? scope->account : &nameless_account);
}

struct timed_call timing_enter_window(enum time_kind kind, MPI_Win window)
{
    const struct scope *scope = is_nested() ? NULL : accounted_window(window);
    return timing_enter(kind, scope ? scope->account : &nameless_account);
}

void timing_blame(struct timed_call call, int64_t excess)
{
    call.account->timers[call.kind].waiting += excess;
}
