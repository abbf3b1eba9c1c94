/* Time in MPI. It runs while any call is under way, so a call inside another, or beside one in another thread, does
 * not count twice: the time goes to the call that began first.
 */
#ifndef SPLACE_TIMING_H
#define SPLACE_TIMING_H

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

/* Evaluates one of the calls below only while the recorder is open. */
#define TIMED(entry) (section_is_open ? (entry) : (struct timed_call){0})

void timing_open(void);

struct timed_call timing_enter(enum time_kind kind, struct account *account);
struct timed_call timing_enter_comm(enum time_kind kind, MPI_Comm comm);
struct timed_call timing_enter_window(enum time_kind kind, MPI_Win window);

/* Returns by how many nanoseconds the call outlasted any transfer of a short message, or 0. */
int64_t timing_leave(struct timed_call call);

/* Notes that excess as waiting for a late rank. It is right only for a call that moves next to nothing. */
void timing_blame(struct timed_call call, int64_t excess);

static inline bool timing_is_short(const struct blocks *block)
{
    enum { SHORT_BYTES = 1024 };
    return blocks_bytes(block, 0) <= SHORT_BYTES;
}

#endif
