#include "schedule/staging.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "core/bytes.h"

void staging_free_types(struct run *run)
{
    for (int step = 0; run->prepared && step < run->schedule->step_count; step++) {
        if (run->states[step].is_typed)
            PMPI_Type_free(&run->states[step].type);
        run->states[step].is_typed = false;
    }
}

static struct place window_part(const struct run *run, struct segment segment)
{
    int divisions = run->schedule->divisions;
    uint64_t first = vector_offset(&run->vector, divisions, run->schedule->windows[segment.place].from);
    uint64_t from = vector_offset(&run->vector, divisions, segment.from);
    return (struct place){run->places[segment.place].address + (from - first),
                          vector_offset(&run->vector, divisions, segment.to) - from};
}

static struct place segment_place(const struct run *run, struct segment segment)
{
    struct place place = run->places[segment.place];
    uint64_t divisions = (uint64_t)run->schedule->divisions;
    if (divisions == 1 || run->ignores_parts || place.bytes == 0)
        return place;
    if (run->schedule->windows)
        return window_part(run, segment);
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
    state->is_staged &= step_is_message(step);
    state->is_typed = state->is_staged && run->schedule->uses_datatypes && !filter && state->wire.bytes <= INT_MAX;
    state->is_staged &= !state->is_typed;
    if (state->is_typed)
        state->type = type_create(run, step);
}

void staging_lay_out(struct run *run)
{
    const struct schedule *schedule = run->schedule;
    struct place *first = run->places + schedule->sends + schedule->receives, *end = run->places + schedule->places;
    staging_free_types(run);
    uint64_t bytes = 0;
    for (struct place *place = first; place < end; place++)
        bytes += place->bytes;
    char *next = run_reserve(run, &run->scratch, bytes);
    if (!next)
        return;
    for (struct place *place = first; place < end; next += place++->bytes)
        place->address = next;
    bytes = 0;
    for (int step = 0; step < schedule->step_count; step++) {
        wire_find(run, step, &run->states[step]);
        bytes += run->states[step].is_staged ? run->states[step].wire.bytes : 0;
    }
    next = run_reserve(run, &run->staging, bytes);
    for (struct step_state *state = run->states; next && state < run->states + schedule->step_count; state++) {
        if (state->is_staged) {
            state->wire.address = next;
            next += state->wire.bytes;
        }
    }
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

void staging_move(const struct run *run, int number)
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

void staging_copy(const struct run *run, const struct step *step)
{
    for (int index = 0; index < step->segment_count; index += 2) {
        struct place from = segment_place(run, step->segments[index]);
        struct place to = segment_place(run, step->segments[index + 1]);
        bytes_copy(run, to.address, from.address, from.bytes < to.bytes ? from.bytes : to.bytes);
    }
}

void staging_combine(struct run *run, const struct step *step)
{
    for (const struct segment *three = step->segments; three < step->segments + step->segment_count; three += 3) {
        struct place result = segment_place(run, three[2]);
        vector_combine(&run->vector, segment_place(run, three[0]).address, segment_place(run, three[1]).address,
                       result.address, result.bytes);
    }
}
