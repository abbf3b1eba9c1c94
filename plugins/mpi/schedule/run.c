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

/* Receives go first so that nothing arrives unexpected, and copies last so that they overlap the messages. */
static void first_steps_order(struct run *run)
{
    static const enum step_kind order[] = {STEP_RECEIVE, STEP_SEND, STEP_COPY, STEP_COMBINE};
    const struct schedule *schedule = run->schedule;
    for (size_t turn = 0; turn < LENGTH(order); turn++)
        for (int number = 0; number < schedule->step_count; number++)
            if (schedule->steps[number].kind == order[turn] && schedule->steps[number].need_count == 0)
                run->ready[run->first_count++] = number;
}

void run_create(struct run *run, const struct schedule *schedule)
{
    *run = (struct run){.schedule = schedule};
    run->places = memory_zeroed((size_t)schedule->places, sizeof *run->places);
    run->states = memory_zeroed((size_t)schedule->step_count, sizeof *run->states);
    run->ready = memory_zeroed((size_t)schedule->step_count, sizeof *run->ready);
    flight_create(&run->urgent, schedule->step_count);
    flight_create(&run->idle, schedule->step_count);
    first_steps_order(run);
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

static inline void step_finish(struct run *run, int number)
{
    const struct step *steps = run->schedule->steps, *step = &steps[number];
    if (run->states[number].is_staged && step->kind == STEP_RECEIVE)
        staging_move(run, number);
    for (int index = 0; index < step->follower_count; index++) {
        int follower = step->followers[index];
        if (++run->states[follower].needs_met < steps[follower].need_count)
            continue;
        run->states[follower].needs_met = 0;
        run->ready[run->ready_count++] = follower;
    }
}

static inline void message_post(struct run *run, int number, const struct step *step, const struct step_state *state)
{
    struct flight *flight = step->follower_count > 0 ? &run->urgent : &run->idle;
    MPI_Request *request = &flight->requests[flight->count];
    int tag = run->first_tag + step->tag;
    flight->steps[flight->count++] = number;
    if (step->kind == STEP_SEND && state->is_typed)
        PMPI_Isend(MPI_BOTTOM, 1, state->type, step->peer, tag, run->comm, request);
    else if (step->kind == STEP_SEND)
        bytes_isend(state->wire.address, state->wire.bytes, step->peer, tag, run->comm, request);
    else if (state->is_typed)
        PMPI_Irecv(MPI_BOTTOM, 1, state->type, step->peer, tag, run->comm, request);
    else
        bytes_irecv(state->wire.address, state->wire.bytes, step->peer, tag, run->comm, request);
}

/* Returns whether the step has finished already. */
static inline bool step_start(struct run *run, int number)
{
    const struct step *step = &run->schedule->steps[number];
    const struct step_state *state = &run->states[number];
    if (!step_is_message(step)) {
        if (step->kind == STEP_COPY)
            staging_copy(run, step);
        else
            staging_combine(run, step);
        return true;
    }
    if (state->is_staged && step->kind == STEP_SEND)
        staging_move(run, number);
    if (run->mailboxes) {
        mailboxes_post(run, number);
        return step->kind == STEP_SEND;
    }
    /* Both ends know when a message would be empty. */
    if (state->wire.bytes == 0)
        return true;
    message_post(run, number, step, state);
    return false;
}

static void ready_start(struct run *run)
{
    for (int next = run->started_count; next < run->ready_count; next++)
        if (step_start(run, run->ready[next]))
            step_finish(run, run->ready[next]);
    run->started_count = run->ready_count;
    if (run->mailboxes)
        mailboxes_flush(run);
}

void run_start(struct run *run, MPI_Comm comm, int first_tag)
{
    run->comm = comm;
    run->first_tag = first_tag;
    run->ready_count = run->first_count;
    run->started_count = run->idle_done = 0;
    run->is_truncated = false;
    if (run->mailboxes)
        run->mailboxes->runs++;
    ready_start(run);
}

static bool urgent_advance(struct run *run, bool may_block)
{
    struct flight *flight = &run->urgent;
    while (flight->count > 0) {
        int index = 0, has_one = true, result;
        if (!may_block)
            result = PMPI_Testany(flight->count, flight->requests, &index, &has_one, MPI_STATUS_IGNORE);
        else if (flight->count > 1)
            result = PMPI_Waitany(flight->count, flight->requests, &index, MPI_STATUS_IGNORE);
        else
            result = PMPI_Wait(flight->requests, MPI_STATUS_IGNORE);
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

/* Open MPI waits for many quicker in one call, and passes an error to the handler of the request's own communicator. */
static bool idle_wait_at_once(struct run *run)
{
#ifdef OPEN_MPI
    bool is_well = PMPI_Waitall(run->idle.count, run->idle.requests, MPI_STATUSES_IGNORE) == MPI_SUCCESS;
    run->is_truncated |= !is_well;
    return is_well;
#else
    (void)run;
    return false;
#endif
}

/* Otherwise one by one, since after an error MPI_Waitall and MPI_Testall leave the others in a state that differs by library. */
static bool idle_advance(struct run *run, bool may_block)
{
    struct flight *flight = &run->idle;
    if (may_block && flight->count > 2 && idle_wait_at_once(run))
        run->idle_done = flight->count;
    for (int next = run->idle_done, is_done = true; next < flight->count; next++) {
        MPI_Request *request = &flight->requests[next];
        int result = may_block ? PMPI_Wait(request, MPI_STATUS_IGNORE) : PMPI_Test(request, &is_done, MPI_STATUS_IGNORE);
        if (result != MPI_SUCCESS) {
            run->is_truncated = true;
        } else if (!is_done) {
            run->idle_done = next;
            return false;
        }
    }
    for (int next = 0; run->staging.room > 0 && next < flight->count; next++)
        step_finish(run, flight->steps[next]);
    flight->count = 0;
    return true;
}

bool run_advance(struct run *run, bool may_block)
{
    if (run->mailboxes) {
        mailboxes_collect(run, step_finish);
        ready_start(run);
        return run->mailboxes->awaited_count == 0;
    }
    channel_returns = RETURNS_TRUNCATION;
    bool is_done = urgent_advance(run, may_block) && idle_advance(run, may_block);
    channel_returns = RETURNS_NO_ERROR;
    return is_done;
}
