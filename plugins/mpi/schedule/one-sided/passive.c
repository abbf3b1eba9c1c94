/* There is a turn for each bit of a rank and each value of that bit. In it the ranks with that value leave MPI and say so
 * in their windows. Those that put to them, and whose lowest other bit is that one, wait to read this and then knock.
 */
#include "schedule/one-sided/passive.h"

#include <time.h>

#include "schedule/vote.h"

static const double PATIENCE_SECONDS = 0.5;
/* The second knock shows that the first was completed. */
enum { LAST_KNOCK = 2, GAVE_UP = 255 };

/* Only the first failure of a process takes time. */
static atomic_bool has_failed;

static int turn_of(int origin, int target)
{
    int bit = __builtin_ctz((unsigned)(origin ^ target));
    return 1 + 2 * bit + (target >> bit & 1);
}

static int door_of(const struct mailbox *mailbox)
{
    return mailbox->offset + mailbox->half_bytes - 1;
}

static bool knock(const struct mailbox *mailbox, int target, int turn, MPI_Win window)
{
    unsigned char seen = 0;
    while (seen < turn) {
        PMPI_Get(&seen, 1, MPI_BYTE, target, mailbox->window_start, 1, MPI_BYTE, window);
        PMPI_Win_flush(target, window);
        if (seen < turn)
            nanosleep(&(struct timespec){.tv_nsec = 1000}, NULL);
    }
    for (unsigned char count = 1; count <= LAST_KNOCK && seen != GAVE_UP; count++) {
        PMPI_Put(&count, 1, MPI_BYTE, target, door_of(mailbox), 1, MPI_BYTE, window);
        PMPI_Win_flush(target, window);
    }
    return seen != GAVE_UP;
}

static bool knock_await(const struct mailbox *mailbox, int turn, const struct hidden_window *window)
{
    volatile unsigned char *memory = (volatile unsigned char *)window->memory;
    memory[0] = (unsigned char)turn;
    for (double start = PMPI_Wtime(); memory[door_of(mailbox) - window->start] != LAST_KNOCK;) {
        if (PMPI_Wtime() - start > PATIENCE_SECONDS)
            return false;
        nanosleep(&(struct timespec){.tv_nsec = 1000}, NULL);
    }
    return true;
}

static bool turn_take(const struct run *run, int rank, int turn)
{
    const struct hidden_window *window = run->mailboxes->window;
    for (int number = 0; number < run->schedule->step_count; number++) {
        const struct step *step = &run->schedule->steps[number];
        const struct mailbox *mailbox = &run->mailboxes->of_step[number];
        if (step->peer == rank)
            continue;
        if (step->kind == STEP_SEND && turn_of(rank, step->peer) == turn && !knock(mailbox, step->peer, turn, window->handle))
            return false;
        if (step->kind == STEP_RECEIVE && turn_of(step->peer, rank) == turn && !knock_await(mailbox, turn, window))
            return false;
    }
    return true;
}

bool passive_try(const struct run *run, const struct channel *channel)
{
    const struct hidden_window *window = run->mailboxes->window;
    /* In the separate model a rank cannot even look at its window without MPI. */
    if (!vote_all(channel, window->is_unified && !has_failed))
        return false;
    int rank, size;
    bool is_passive = true;
    PMPI_Comm_rank(channel->comm, &rank);
    PMPI_Comm_size(channel->comm, &size);
    for (int turn = 1; is_passive && (size - 1) >> (turn - 1) / 2; turn++)
        is_passive = turn_take(run, rank, turn);
    if (!is_passive)
        *(volatile unsigned char *)window->memory = GAVE_UP;
    if (vote_all(channel, is_passive))
        return true;
    has_failed = true;
    return false;
}
