/* The one-sided transport (after Hoefler and Schneider, 2012): each message of a run is put into a mailbox in its
 * receiver's window. A mailbox has two halves, which runs use in turn. The planner has proved that a half has been
 * emptied by the time that its sender comes back to it, so no put waits for anything.
 */
#ifndef SPLACE_MAILBOXES_H
#define SPLACE_MAILBOXES_H

#include "schedule/one-sided/hidden-window.h"
#include "schedule/run.h"

/* A rank's window starts with a cache line for passive.c, and so does no mailbox. */
enum { FIRST_MAILBOX = CACHE_LINE };

/* Where a message lands, in the window of the rank that receives it. */
struct mailbox {
    /* From the very start of the window. The last byte of the first half is spare. */
    int offset, half_bytes;
    /* Of the message, and where the receiver's first cache line is. */
    int bytes, window_start;
    /* The sender's copy of a message with a canary. */
    uint64_t *words;
};

struct mailboxes {
    struct hidden_window *window;
    /* By step. */
    struct mailbox *of_step;
    uint64_t *all_words;
    unsigned runs;
    /* Lists of steps: the receives that have not arrived, and the sends that still need a flag. */
    int *awaited, awaited_count, *unflagged, unflagged_count;
    bool has_put;
};

/* What this rank receives in a prepared run. */
uint64_t mailboxes_load(const struct run *run);

/* Collective. Gives a prepared run its mailboxes, or returns false in all ranks and says why not. It uses the run's tags. */
bool mailboxes_create(struct run *run, struct channel *channel, int first_tag, const char **cause);
void mailboxes_free(struct mailboxes *mailboxes);

/* Puts a send, which is then as good as finished, or starts to watch for a receive. */
void mailboxes_post(struct run *run, int number);

/* Completes the puts. After it they need nothing more of this rank, wherever that blocks next. */
void mailboxes_flush(struct run *run);

/* Moves each message that has arrived to its wire, and passes its step to "finish". */
void mailboxes_collect(struct run *run, void (*finish)(struct run *run, int number));

#endif
