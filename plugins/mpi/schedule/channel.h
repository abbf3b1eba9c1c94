/* A communicator of our own beside one of the program's, on which each call gets tags that no other in flight has. */
#ifndef SPLACE_CHANNEL_H
#define SPLACE_CHANNEL_H

#include <mpi.h>
#include <stdatomic.h>
#include <stdbool.h>

struct channel {
    MPI_Comm comm;
    /* The program's, or MPI_COMM_NULL once that is freed. */
    _Atomic(MPI_Comm) beside;
    /* Calls may go on after the program has freed its communicator. */
    atomic_int users;
    int tags, next_tag, next_lasting_tag;
};

/* Collective the first time. It lasts as long as the program's communicator. */
struct channel *channel_of(MPI_Comm comm);

/* The same for a schedule, which the program can do without. False in all ranks if one has too many, or MPI has none left. */
bool channel_try(MPI_Comm comm);

/* A window has a communicator inside, and counts against the same bound. Taking one fails at that bound. */
bool hidden_communicator_take(void);
void hidden_communicator_return(void);

/* Any other error on a channel ends the job. */
extern _Thread_local enum returned_errors { RETURNS_NO_ERROR, RETURNS_TRUNCATION, RETURNS_ANY_ERROR } channel_returns;

struct channel *channel_hold(struct channel *channel);
void channel_release(void *channel);

/* Returns the first of "count" tags, the same in all ranks, or -1 if there are too few. Those that are "lasting" are
 * never given out again, since persistent calls may be started in any order.
 */
int channel_take_tags(struct channel *channel, int count, bool is_lasting);

#endif
