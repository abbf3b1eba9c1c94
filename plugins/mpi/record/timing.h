/* Time in MPI. It runs while any call is under way, so a call inside another, or beside one in another thread, does
 * not count twice: the time goes to the call that began first. What every call passes through is inline.
 */
#ifndef SPLACE_TIMING_H
#define SPLACE_TIMING_H

#include "base/lock.h"
#include "core/blocks.h"
#include "record/account.h"
#include "record/section.h"

/* A call that is under way. "account" is NULL if nothing is being recorded. */
struct timed_call {
    struct account *account;
    enum time_kind kind;
    /* It waits only for requests that move next to nothing. */
    bool is_short;
};

/* Under the lock. */
extern struct timing {
    int depth, left_in_batch;
    clockid_t clock;
    /* The call that has the time. */
    struct timer *timer;
    int64_t call_start;
    /* The most that a short transfer can seem to take by this clock. */
    int64_t allowance;
} timing;

/* Evaluates one of the calls that enter only while the recorder is open. */
#define TIMED(entry) (section_is_open ? (entry) : (struct timed_call){0})

void timing_open(void);

/* Chooses the clock for the next calls. */
void timing_begin_batch(void);

struct timed_call timing_enter(enum time_kind kind, struct account *account);
struct timed_call timing_enter_window(enum time_kind kind, MPI_Win window);
struct timed_call timing_enter_any_comm(enum time_kind kind, MPI_Comm comm);

/* Under the lock. */
static inline struct timed_call timing_begin(enum time_kind kind, struct account *account)
{
    if (timing.depth++ == 0) {
        if (--timing.left_in_batch == 0)
            timing_begin_batch();
        timing.timer = &account->timers[kind];
        timing.call_start = section_elapsed(timing.clock);
        stopwatch_start(&timing.timer->spent, timing.call_start);
    }
    return (struct timed_call){account, kind, false};
}

static inline struct timed_call timing_enter_comm(enum time_kind kind, MPI_Comm comm)
{
    lock_take();
    const struct scope *scope = scope_if_latest(comm);
    struct account *account = scope ? scope->account : NULL;
    struct timed_call call = account ? timing_begin(kind, account) : (struct timed_call){0};
    lock_release();
    return account ? call : timing_enter_any_comm(kind, comm);
}

/* Returns by how many nanoseconds the call outlasted any transfer of a short message, or 0. */
static inline int64_t timing_leave(struct timed_call call)
{
    /* A callback may have finalised MPI. */
    if (!call.account || !section_is_open)
        return 0;
    int64_t excess = 0;
    lock_take();
    if (--timing.depth == 0) {
        /* The coarse clock lags behind the exact one, by which a pause begins, and may so seem to go back. */
        int64_t spent = section_elapsed(timing.clock) - timing.call_start;
        stopwatch_stop(&timing.timer->spent, timing.call_start + (spent > 0 ? spent : 0));
        if (spent > timing.allowance && timing.timer == &call.account->timers[call.kind])
            excess = spent - timing.allowance;
    }
    lock_release();
    return excess;
}

/* Notes that excess as waiting for a late rank. It is right only for a call that moves next to nothing. */
void timing_blame(struct timed_call call, int64_t excess);

static inline bool timing_is_short(const struct blocks *block)
{
    enum { SHORT_BYTES = 1024 };
    return blocks_bytes(block, 0) <= SHORT_BYTES;
}

#endif
