/* What is counted for one list of processes. Communicators and windows with the same list share an account, which
 * outlives them, so making and freeing them again and again takes no more memory.
 */
#ifndef SPLACE_ACCOUNT_H
#define SPLACE_ACCOUNT_H

#include "base/stopwatch.h"
#include "base/text.h"
#include "core/scope.h"
#include "record/kinds.h"

struct timer {
    struct stopwatch spent;
    _Atomic int64_t waiting;
    /* What record/snapshot.c last read of the two. */
    int64_t seen_spent, seen_waiting;
};

/* The lists only grow, so that another thread can walk them without the lock. */
struct account {
    /* The profile's name for the processes, or 0 in "nameless_account". */
    uint64_t name;
    /* Their world ranks as the profile has them, or empty if that is left to their first rank. */
    struct text runs;
    struct timer timers[TIME_KINDS];
    struct table by_label;
    struct counter *_Atomic counters;
    struct account *_Atomic next;
};

/* For calls without a communicator, for those with processes of another job, and for all that find no room. It is the
 * first of the list of accounts.
 */
extern struct account nameless_account;

/* Whether some communicator or topology has found no room. */
extern atomic_bool accounts_are_crowded;

/* The scope with its account set, or NULL if the handle is bad or the recording has stopped for lack of memory. */
struct scope *accounted_comm(MPI_Comm comm);
struct scope *accounted_window(MPI_Win window);

void accounts_close(void);

/* Never 0, and exact in a double. */
static inline uint64_t profile_name_of(uint64_t hash)
{
    return hash >> 16 | 1;
}

#endif
