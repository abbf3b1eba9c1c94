#include "schedule/run.h"

#include <stdlib.h>
#include <string.h>

#include "core/bytes.h"
#include "schedule/channel.h"
#include "schedule/one-sided/mailboxes.h"
#include "schedule/staging.h"

static void flight_create(struct flight *flight, int room)
{
    flight->steps = memory_zeroed((size_t)room, sizeof *flight->steps);
    flight->requests = memory_zeroed((size_t)room, sizeof(MPI_Request));
}

void run_create(struct run *run, const struct schedule *schedule)
{
    *run = (struct run){.schedule = schedule};
    run->places = memory_zeroed((size_t)schedule->places, sizeof *run->places);
    run->states = memory_zeroed((size_t)schedule->step_count, sizeof *run->states);
    run->ready = memory_zeroed((size_t)schedule->step_count, sizeof *run->ready);
    flight_create(&run->urgent, schedule->step_count);
    flight_create(&run->idle, schedule->step_count);
}

char *run_reserve(struct run *run, struct arena *arena, uint64_t bytes)
{
    char *memory = run->lacks_memory ? NULL : arena_reserve(arena, bytes);
    run->lacks_memory = !memory;
    return memory;
}

void run_prepare_anew(struct run *run)
{
    size_t size = (size_t)run->schedule->places * sizeof *run->places;
    staging_lay_out(run);
    run->prepared = memmove(memory_resize(run->prepared, size, 1), run->places, size);
}

void run_prepare(struct run *run)
{
    size_t size = (size_t)run->schedule->places * sizeof *run->places;
    if (!run->prepared || run->filters || memcmp(run->prepared, run->places, size) != 0)
        run_prepare_anew(run);
}

void run_destroy(struct run *run)
{
    staging_free_types(run);
    mailboxes_free(run->mailboxes);
    vector_destroy(&run->vector);
    free(run->prepared);
    for (int step = 0; run->filters && step < run->schedule->step_count; step++)
        free(run->filters[step]);
    void *owned[] = {run->filters,    run->places,        run->states,         run->ready,         run->urgent.steps,
                     run->idle.steps, run->idle.requests, run->urgent.requests, run->scratch.memory,
                     run->staging.memory};
    for (size_t index = 0; index < LENGTH(owned); index++)
        free(owned[index]);
}

static void step_finish(struct run *run, int number)
{
    const struct step *step = &run->schedule->steps[number];
    if (step->kind == STEP_RECEIVE && run->states[number].is_staged)
        staging_move(run, number);
    for (int index = 0; index < step->follower_count; index++)
        if (--run->states[step->followers[index]].waiting == 0)
            run->ready[run->ready_count++] = step->followers[index];
}

static void message_post(const struct run *run, int number, MPI_Request *request)
{
    const struct step *step = &run->schedule->steps[number];
    const struct step_state *state = &run->states[number];
    int tag = run->first_tag + step->tag;
    if (step->kind == STEP_SEND && state->is_typed)
        PMPI_Isend(MPI_BOTTOM, 1, state->type, step->peer, tag, run->comm, request);
    else if (step->kind == STEP_SEND)
        bytes_isend(state->wire.address, state->wire.bytes, step->peer, tag, run->comm, request);
    else if (state->is_typed)
        PMPI_Irecv(MPI_BOTTOM, 1, state->type, step->peer, tag, run->comm, request);
    else
        bytes_irecv(state->wire.address, state->wire.bytes, step->peer, tag, run->comm, request);
}

static void step_start(struct run *run, int number)
{
    const struct step *step = &run->schedule->steps[number];
    if (step->kind == STEP_COPY)
        staging_copy(run, step);
    else if (step->kind == STEP_COMBINE)
        staging_combine(run, step);
    else if (step->kind == STEP_SEND && run->states[number].is_staged)
        staging_move(run, number);
    if (run->mailboxes && step_is_message(step)) {
        mailboxes_post(run, number);
        if (step->kind == STEP_SEND)
            step_finish(run, number);
        return;
    }
    /* Both ends know when a message would be empty. */
    if (!step_is_message(step) || run->states[number].wire.bytes == 0) {
        step_finish(run, number);
        return;
    }
    struct flight *flight = step->follower_count > 0 ? &run->urgent : &run->idle;
    MPI_Request *request = &flight->requests[flight->count];
    flight->steps[flight->count++] = number;
    message_post(run, number, request);
}

static void ready_start(struct run *run)
{
    while (run->started_count < run->ready_count)
        step_start(run, run->ready[run->started_count++]);
    if (run->mailboxes)
        mailboxes_flush(run);
}

void run_start(struct run *run, MPI_Comm comm, int first_tag)
{
    /* Receives go first so that nothing arrives unexpected, and copies last so that they overlap the messages. */
    static const enum step_kind order[] = {STEP_RECEIVE, STEP_SEND, STEP_COPY, STEP_COMBINE};
    const struct schedule *schedule = run->schedule;
    run->comm = comm;
    run->first_tag = first_tag;
    run->ready_count = run->started_count = run->idle_done = 0;
    run->is_truncated = false;
    if (run->mailboxes)
        run->mailboxes->runs++;
    for (size_t turn = 0; turn < LENGTH(order); turn++)
        for (int step = 0; step < schedule->step_count; step++)
            if (schedule->steps[step].kind == order[turn] &&
                !(run->states[step].waiting = schedule->steps[step].need_count))
                run->ready[run->ready_count++] = step;
    ready_start(run);
}

static bool urgent_advance(struct run *run, bool may_block)
{
    struct flight *flight = &run->urgent;
    while (flight->count > 0) {
        int index, has_one = true;
        channel_returns = RETURNS_TRUNCATION;
        int result = may_block ? PMPI_Waitany(flight->count, flight->requests, &index, MPI_STATUS_IGNORE)
                               : PMPI_Testany(flight->count, flight->requests, &index, &has_one, MPI_STATUS_IGNORE);
        channel_returns = RETURNS_NO_ERROR;
        run->is_truncated |= result != MPI_SUCCESS;
        if (!has_one)
            return false;
        int step = flight->steps[index];
        flight->steps[index] = flight->steps[--flight->count];
        flight->requests[index] = flight->requests[flight->count];
        step_finish(run, step);
        ready_start(run);
    }
    return true;
}

/* One by one, since after an error MPI_Waitall and MPI_Testall leave the others in a state that differs by library. */
static bool idle_advance(struct run *run, bool may_block)
{
    struct flight *flight = &run->idle;
    int is_done = true;
    channel_returns = RETURNS_TRUNCATION;
    for (; is_done && run->idle_done < flight->count; run->idle_done += is_done) {
        MPI_Request *request = &flight->requests[run->idle_done];
        int result = may_block ? PMPI_Wait(request, MPI_STATUS_IGNORE) : PMPI_Test(request, &is_done, MPI_STATUS_IGNORE);
        run->is_truncated |= result != MPI_SUCCESS;
        is_done = is_done || result != MPI_SUCCESS;
    }
    channel_returns = RETURNS_NO_ERROR;
    return is_done;
}

bool run_advance(struct run *run, bool may_block)
{
    if (run->mailboxes) {
        mailboxes_collect(run, step_finish);
        ready_start(run);
        return run->mailboxes->awaited_count == 0;
    }
    bool is_done = urgent_advance(run, may_block) && idle_advance(run, may_block);
    while (is_done && run->idle.count > 0)
        step_finish(run, run->idle.steps[--run->idle.count]);
    return is_done;
}
