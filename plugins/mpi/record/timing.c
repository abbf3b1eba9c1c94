/* Reading the exact clock twice would add a fifth to the quickest calls. So while calls come thick and fast we read the
 * coarse clock, which costs next to nothing and moves only at the kernel's ticks. A call then gets a whole tick if one
 * falls within it, and otherwise nothing. That samples time and not calls: it has no bias, and misses no long call.
 * The clock is chosen for a batch of calls before they are made, so the choice has no bias either.
 */
#include "record/timing.h"

#include "base/lock.h"

enum { BATCH = 256, DENSE_CALL_NANOSECONDS = 8000, SHORT_TRANSFER_NANOSECONDS = 100000 };

static struct {
    int depth, left_in_batch;
    clockid_t clock;
    /* The call that has the time. */
    struct timer *timer;
    int64_t call_start, batch_start;
    /* The most that a short transfer can seem to take by this clock. */
    int64_t allowance, tick;
} state;

void timing_open(void)
{
    state.clock = CLOCK_MONOTONIC;
    state.allowance = SHORT_TRANSFER_NANOSECONDS;
    state.left_in_batch = BATCH;
    state.batch_start = nanoseconds_by(CLOCK_MONOTONIC);
    /* SimGrid's time is simulated, and has no coarse form. */
#ifndef SMPI_H
    struct timespec tick;
    if (clock_getres(CLOCK_MONOTONIC_COARSE, &tick) == 0)
        state.tick = tick.tv_nsec;
#endif
}

static void batch_begin(void)
{
    int64_t now = nanoseconds_by(CLOCK_MONOTONIC);
    bool is_dense = state.tick > 0 && now - state.batch_start < BATCH * DENSE_CALL_NANOSECONDS;
    state.clock = is_dense ? CLOCK_MONOTONIC_COARSE : CLOCK_MONOTONIC;
    state.allowance = SHORT_TRANSFER_NANOSECONDS + (is_dense ? state.tick : 0);
    state.left_in_batch = BATCH;
    state.batch_start = now;
}

struct timed_call timing_enter(enum time_kind kind, struct account *account)
{
    lock_take();
    if (state.depth++ == 0) {
        if (--state.left_in_batch == 0)
            batch_begin();
        state.timer = &account->timers[kind];
        state.call_start = section_elapsed(state.clock);
        stopwatch_start(&state.timer->spent, state.call_start);
    }
    lock_release();
    return (struct timed_call){account, kind, false};
}

/* A call inside another may come from the callback of a handle that is being freed, which must get no new scope. */
static bool is_nested(void)
{
    return !lock_is_needed && state.depth > 0;
}

struct timed_call timing_enter_comm(enum time_kind kind, MPI_Comm comm)
{
    const struct scope *scope = is_nested() ? NULL : accounted_comm(comm);
    return timing_enter(kind, scope ? scope->account : &nameless_account);
}

struct timed_call timing_enter_window(enum time_kind kind, MPI_Win window)
{
    const struct scope *scope = is_nested() ? NULL : accounted_window(window);
    return timing_enter(kind, scope ? scope->account : &nameless_account);
}

int64_t timing_leave(struct timed_call call)
{
    /* A callback may have finalised MPI. */
    if (!call.account || !section_is_open)
        return 0;
    int64_t excess = 0;
    lock_take();
    if (--state.depth == 0) {
        int64_t now = section_elapsed(state.clock);
        /* The coarse clock lags behind the exact one, by which a pause begins. */
        now = now > state.call_start ? now : state.call_start;
        stopwatch_stop(&state.timer->spent, now);
        if (state.timer == &call.account->timers[call.kind])
            excess = now - state.call_start - state.allowance;
    }
    lock_release();
    return excess > 0 ? excess : 0;
}

void timing_blame(struct timed_call call, int64_t excess)
{
    call.account->timers[call.kind].waiting += excess;
}
