#include "schedule/one-sided/mailboxes.h"

#include <stdlib.h>
#include <string.h>

#include "core/codes.h"
#include "schedule/one-sided/canary.h"
#include "schedule/progress.h"
#include "schedule/staging.h"
#include "schedule/vote.h"

/* A longer message takes more time to encode than a flag takes to follow it. */
enum { MOST_CANARY_BYTES = 112 };
/* What a receiver tells its sender. */
enum { ADDRESS_INTS = 4 };

static int half_bytes_for(int bytes)
{
    int with_canary = bytes <= MOST_CANARY_BYTES ? canary_words(bytes) * (int)sizeof(uint64_t) : 0;
    int with_flag = bytes + 1, used = with_canary > with_flag ? with_canary : with_flag;
    return (used / CACHE_LINE + 1) * CACHE_LINE;
}

static bool has_canary(const struct mailboxes *mailboxes, const struct mailbox *mailbox)
{
    return mailboxes->window->is_unified && mailbox->bytes <= MOST_CANARY_BYTES;
}

uint64_t mailboxes_load(const struct run *run)
{
    uint64_t bytes = 0;
    for (int number = 0; number < run->schedule->step_count; number++)
        bytes += run->schedule->steps[number].kind == STEP_RECEIVE ? run->states[number].wire.bytes : 0;
    return bytes;
}

/* Returns the size of this rank's window. */
static int own_lay_out(const struct run *run, struct mailbox *of_step)
{
    int end = FIRST_MAILBOX;
    for (int number = 0; number < run->schedule->step_count; number++) {
        if (run->schedule->steps[number].kind != STEP_RECEIVE)
            continue;
        int bytes = (int)run->states[number].wire.bytes;
        of_step[number] = (struct mailbox){.offset = end, .half_bytes = half_bytes_for(bytes), .bytes = bytes};
        end += 2 * of_step[number].half_bytes;
    }
    return end;
}

/* Each receiver tells its sender. Returns whether all this rank's sends have the length that is expected. */
static bool addresses_exchange(const struct run *run, struct mailboxes *mailboxes, MPI_Comm comm, int first_tag)
{
    const struct schedule *schedule = run->schedule;
    MPI_Request *requests = memory_zeroed((size_t)schedule->step_count, sizeof(MPI_Request));
    for (int number = 0; number < schedule->step_count; number++) {
        const struct step *step = &schedule->steps[number];
        struct mailbox *mailbox = &mailboxes->of_step[number];
        requests[number] = MPI_REQUEST_NULL;
        if (step->kind == STEP_RECEIVE) {
            mailbox->offset += mailbox->window_start = mailboxes->window->start;
            PMPI_Isend(mailbox, ADDRESS_INTS, MPI_INT, step->peer, first_tag + step->tag, comm, &requests[number]);
        } else if (step->kind == STEP_SEND) {
            PMPI_Irecv(mailbox, ADDRESS_INTS, MPI_INT, step->peer, first_tag + step->tag, comm, &requests[number]);
        }
    }
    bool fits = true;
    for (int number = 0; number < schedule->step_count; number++) {
        progress_wait(&requests[number], MPI_STATUS_IGNORE);
        if (schedule->steps[number].kind == STEP_SEND)
            fits &= run->states[number].wire.bytes == (uint64_t)mailboxes->of_step[number].bytes;
    }
    free(requests);
    return fits;
}

static void words_lay_out(const struct schedule *schedule, struct mailboxes *mailboxes)
{
    size_t most = (size_t)canary_words(MOST_CANARY_BYTES);
    uint64_t *next = mailboxes->all_words = memory_zeroed((size_t)schedule->step_count * most, sizeof *next);
    for (int number = 0; number < schedule->step_count; number++) {
        struct mailbox *mailbox = &mailboxes->of_step[number];
        mailbox->words = next;
        next += schedule->steps[number].kind == STEP_SEND && has_canary(mailboxes, mailbox) ? canary_words(mailbox->bytes) : 0;
    }
}

bool mailboxes_create(struct run *run, struct channel *channel, int first_tag, const char **cause)
{
    size_t steps = (size_t)run->schedule->step_count;
    struct mailboxes *mailboxes = memory_zeroed(1, sizeof *mailboxes);
    mailboxes->of_step = memory_zeroed(steps, sizeof *mailboxes->of_step);
    mailboxes->awaited = memory_zeroed(steps, sizeof *mailboxes->awaited);
    mailboxes->unflagged = memory_zeroed(steps, sizeof *mailboxes->unflagged);
    mailboxes->window = hidden_window_create(channel, own_lay_out(run, mailboxes->of_step), cause);
    if (mailboxes->window && vote_all(channel, addresses_exchange(run, mailboxes, channel->comm, first_tag))) {
        words_lay_out(run->schedule, mailboxes);
        run->mailboxes = mailboxes;
        return true;
    }
    if (mailboxes->window)
        *cause = CAUSE_LENGTHS_DIFFER;
    mailboxes_free(mailboxes);
    return false;
}

void mailboxes_free(struct mailboxes *mailboxes)
{
    if (!mailboxes)
        return;
    if (mailboxes->window)
        hidden_window_release(mailboxes->window);
    free(mailboxes->of_step);
    free(mailboxes->all_words);
    free(mailboxes->awaited);
    free(mailboxes->unflagged);
    free(mailboxes);
}

/* Runs are counted from 1. */
static int half_of(const struct mailboxes *mailboxes, const struct mailbox *mailbox)
{
    return mailbox->offset + (mailboxes->runs & 1 ? 0 : mailbox->half_bytes);
}

/* The value of canaries and flags. It changes each time that a half comes round, and a new window is all zeros. */
static bool phase_of(const struct mailboxes *mailboxes)
{
    return (mailboxes->runs + 1) & 2;
}

void mailboxes_post(struct run *run, int number)
{
    struct mailboxes *mailboxes = run->mailboxes;
    const struct step *step = &run->schedule->steps[number];
    const struct mailbox *mailbox = &mailboxes->of_step[number];
    if (step->kind == STEP_RECEIVE) {
        mailboxes->awaited[mailboxes->awaited_count++] = number;
        return;
    }
    const void *data = run->states[number].wire.address;
    int bytes = mailbox->bytes;
    if (has_canary(mailboxes, mailbox)) {
        canary_encode(mailbox->words, data, bytes, phase_of(mailboxes));
        data = mailbox->words;
        bytes = canary_words(bytes) * (int)sizeof(uint64_t);
    } else {
        mailboxes->unflagged[mailboxes->unflagged_count++] = number;
    }
    if (bytes > 0)
        PMPI_Put(data, bytes, MPI_BYTE, step->peer, half_of(mailboxes, mailbox), bytes, MPI_BYTE, mailboxes->window->handle);
    mailboxes->has_put = true;
}

/* In the separate model, only atomic calls may meet in one place. */
static void flag_set(const struct mailboxes *mailboxes, const struct mailbox *mailbox, int peer)
{
    static const unsigned char values[] = {0, 1};
    const unsigned char *value = &values[phase_of(mailboxes)];
    MPI_Win window = mailboxes->window->handle;
    MPI_Aint place = half_of(mailboxes, mailbox) + mailbox->bytes;
    if (mailboxes->window->is_unified)
        PMPI_Put(value, 1, MPI_BYTE, peer, place, 1, MPI_BYTE, window);
    else
        PMPI_Accumulate(value, 1, MPI_UNSIGNED_CHAR, peer, place, 1, MPI_UNSIGNED_CHAR, MPI_REPLACE, window);
}

void mailboxes_flush(struct run *run)
{
    struct mailboxes *mailboxes = run->mailboxes;
    if (!mailboxes->has_put)
        return;
    mailboxes->has_put = false;
    PMPI_Win_flush_all(mailboxes->window->handle);
    if (mailboxes->unflagged_count == 0)
        return;
    for (int index = 0; index < mailboxes->unflagged_count; index++) {
        int number = mailboxes->unflagged[index];
        flag_set(mailboxes, &mailboxes->of_step[number], run->schedule->steps[number].peer);
    }
    mailboxes->unflagged_count = 0;
    PMPI_Win_flush_all(mailboxes->window->handle);
}

static bool flag_is_set(const struct run *run, int place)
{
    const struct hidden_window *window = run->mailboxes->window;
    unsigned char flag, unused = 0;
    int rank;
    if (window->is_unified)
        return ((volatile unsigned char *)window->memory)[place - window->start] == phase_of(run->mailboxes);
    PMPI_Comm_rank(run->comm, &rank);
    PMPI_Fetch_and_op(&unused, &flag, MPI_UNSIGNED_CHAR, rank, place, MPI_NO_OP, window->handle);
    PMPI_Win_flush(rank, window->handle);
    return flag == phase_of(run->mailboxes);
}

static bool message_take(const struct run *run, int number)
{
    const struct mailboxes *mailboxes = run->mailboxes;
    const struct hidden_window *window = mailboxes->window;
    const struct mailbox *mailbox = &mailboxes->of_step[number];
    int half = half_of(mailboxes, mailbox);
    char *wire = run->states[number].wire.address, *arrived = window->memory + (half - window->start);
    if (has_canary(mailboxes, mailbox))
        return canary_decode((const volatile uint64_t *)arrived, wire, mailbox->bytes, phase_of(mailboxes));
    if (!flag_is_set(run, half + mailbox->bytes))
        return false;
    PMPI_Win_sync(window->handle);
    if (mailbox->bytes > 0)
        memcpy(wire, arrived, (size_t)mailbox->bytes);
    return true;
}

void mailboxes_collect(struct run *run, void (*finish)(struct run *run, int number))
{
    struct mailboxes *mailboxes = run->mailboxes;
    int kept = 0;
    for (int index = 0; index < mailboxes->awaited_count; index++) {
        int number = mailboxes->awaited[index];
        if (message_take(run, number))
            finish(run, number);
        else
            mailboxes->awaited[kept++] = number;
    }
    /* The mailboxes have been read before any later put says so. */
    if (kept < mailboxes->awaited_count)
        atomic_thread_fence(memory_order_acq_rel);
    mailboxes->awaited_count = kept;
}
