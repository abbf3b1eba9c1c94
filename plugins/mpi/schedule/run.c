#include "schedule/run.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "core/bytes.h"

struct step_state {
    /* What goes over the wire: the segments themselves if they lie side by side, and else staging memory. */
    struct place wire;
    bool is_staged, is_typed;
    /* Of absolute addresses, in place of staging. */
    MPI_Datatype type;
    int waiting;
};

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

static void types_free(struct run *run)
{
    for (int step = 0; run->prepared && step < run->schedule->step_count; step++)
        if (run->states[step].is_typed)
            PMPI_Type_free(&run->states[step].type);
}

void run_destroy(struct run *run)
{
    types_free(run);
    free(run->prepared);
    for (int step = 0; run->filters && step < run->schedule->step_count; step++)
        free(run->filters[step]);
    void *owned[] = {run->filters,    run->places,        run->states,         run->ready,         run->urgent.steps,
                     run->idle.steps, run->idle.requests, run->urgent.requests, run->scratch.memory,
                     run->staging.memory};
    for (size_t index = 0; index < LENGTH(owned); index++)
        free(owned[index]);
}

static struct place segment_place(const struct run *run, struct segment segment)
{
    struct place place = run->places[segment.place];
    uint64_t divisions = (uint64_t)run->schedule->divisions;
    if (divisions == 1 || run->ignores_parts || place.bytes == 0)
        return place;
    uint64_t from = place.bytes * (uint64_t)segment.from / divisions;
    return (struct place){place.address + from, place.bytes * (uint64_t)segment.to / divisions - from};
}

static MPI_Datatype type_create(const struct run *run, const struct step *step)
{
    int *lengths = memory_zeroed((size_t)step->segment_count, sizeof *lengths);
    MPI_Aint *addresses = memory_zeroed((size_t)step->segment_count, sizeof *addresses);
    MPI_Datatype type;
    for (int index = 0; index < step->segment_count; index++) {
        struct place part = segment_place(run, step->segments[index]);
        lengths[index] = (int)part.bytes;
        if (part.bytes > 0)
            PMPI_Get_address(part.address, &addresses[index]);
    }
    PMPI_Type_create_hindexed(step->segment_count, lengths, addresses, MPI_BYTE, &type);
    PMPI_Type_commit(&type);
    free(lengths);
    free(addresses);
    return type;
}

static void wire_find(const struct run *run, int number, struct step_state *state)
{
    const struct step *step = &run->schedule->steps[number];
    const struct filter *filter = run->filters ? run->filters[number] : NULL;
    /* Several parts of one block may arrive at once, and must not all be received into the same size. */
    *state = (struct step_state){.is_staged = filter || (run->ignores_parts && run->schedule->divisions > 1)};
    for (int index = 0; index < step->segment_count; index++) {
        struct place part = segment_place(run, step->segments[index]);
        if (state->wire.bytes == 0)
            state->wire.address = part.address;
        else if (part.bytes > 0 && (uintptr_t)part.address != (uintptr_t)state->wire.address + state->wire.bytes)
            state->is_staged = true;
        state->wire.bytes += part.bytes;
    }
    if (filter)
        state->wire.bytes = filter->distinct * filter->value_bytes;
    state->is_staged &= step->kind != STEP_COPY;
    state->is_typed = state->is_staged && run->schedule->uses_datatypes && !filter && state->wire.bytes <= INT_MAX;
    state->is_staged &= !state->is_typed;
    if (state->is_typed)
        state->type = type_create(run, step);
}

void run_prepare(struct run *run)
{
    const struct schedule *schedule = run->schedule;
    struct place *first = run->places + schedule->sends + schedule->receives, *end = run->places + schedule->places;
    size_t size = (size_t)schedule->places * sizeof *run->places;
    if (run->prepared && !run->filters && memcmp(run->prepared, run->places, size) == 0)
        return;
    types_free(run);
    uint64_t bytes = 0;
    for (struct place *place = first; place < end; place++)
        bytes += place->bytes;
    char *next = arena_reserve(&run->scratch, bytes);
    for (struct place *place = first; place < end; next += place++->bytes)
        place->address = next;
    bytes = 0;
    for (int step = 0; step < schedule->step_count; step++) {
        wire_find(run, step, &run->states[step]);
        bytes += run->states[step].is_staged ? run->states[step].wire.bytes : 0;
    }
    next = arena_reserve(&run->staging, bytes);
    for (struct step_state *state = run->states; state < run->states + schedule->step_count; state++) {
        if (state->is_staged) {
            state->wire.address = next;
            next += state->wire.bytes;
        }
    }
    run->prepared = memmove(memory_resize(run->prepared, size, 1), run->places, size);
}

static void bytes_copy(const struct run *run, char *to, const char *from, uint64_t bytes)
{
    if (bytes == 0 || to == from)
        return;
    if (run->has_device_memory)
        bytes_from_typed(to, bytes, from, (MPI_Count)bytes, MPI_BYTE);
    else
        memcpy(to, from, bytes);
}

/* Packs a send or unpacks a receive. */
static void staging_move(const struct run *run, int number)
{
    const struct step *step = &run->schedule->steps[number];
    const struct filter *filter = run->filters ? run->filters[number] : NULL;
    const uint64_t *position = filter ? filter->positions : NULL;
    char *wire = run->states[number].wire.address, *next = wire;
    for (int index = 0; index < step->segment_count; index++) {
        struct place part = segment_place(run, step->segments[index]);
        uint64_t piece = filter ? filter->value_bytes : part.bytes;
        for (uint64_t done = 0; done < part.bytes; done += piece, next += filter ? 0 : piece) {
            char *staged = filter ? wire + *position++ * piece : next, *own = part.address + done;
            bytes_copy(run, step->kind == STEP_SEND ? staged : own, step->kind == STEP_SEND ? own : staged, piece);
        }
    }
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
    if (step->kind == STEP_SEND && state->is_staged)
        staging_move(run, number);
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
    struct place wire = run->states[number].wire;
    for (int index = 0; step->kind == STEP_COPY && index < step->segment_count; index += 2) {
        struct place from = segment_place(run, step->segments[index]);
        struct place to = segment_place(run, step->segments[index + 1]);
        bytes_copy(run, to.address, from.address, from.bytes < to.bytes ? from.bytes : to.bytes);
    }
    /* Both ends know when a message would be empty. */
    if (step->kind == STEP_COPY || wire.bytes == 0) {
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
}

void run_start(struct run *run, MPI_Comm comm, int first_tag)
{
    /* Receives go first so that nothing arrives unexpected, and copies last so that they overlap the messages. */
    static const enum step_kind order[] = {STEP_RECEIVE, STEP_SEND, STEP_COPY};
    const struct schedule *schedule = run->schedule;
    run->comm = comm;
    run->first_tag = first_tag;
    run->ready_count = run->started_count = 0;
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
        if (may_block)
            PMPI_Waitany(flight->count, flight->requests, &index, MPI_STATUS_IGNORE);
        else
            PMPI_Testany(flight->count, flight->requests, &index, &has_one, MPI_STATUS_IGNORE);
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

bool run_advance(struct run *run, bool may_block)
{
    /* gcc takes this sentinel for an array that is too short. */
    MPI_Status *volatile ignored = MPI_STATUSES_IGNORE;
    int is_done = urgent_advance(run, may_block);
    if (is_done && may_block)
        PMPI_Waitall(run->idle.count, run->idle.requests, ignored);
    else if (is_done)
        PMPI_Testall(run->idle.count, run->idle.requests, &is_done, ignored);
    while (is_done && run->idle.count > 0)
        step_finish(run, run->idle.steps[--run->idle.count]);
    return is_done;
}
