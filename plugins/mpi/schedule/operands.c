#include "schedule/operands.h"

#include <string.h>

#include "core/bytes.h"

enum { INPUT_PLACE, RESULT_PLACE };

/* Returns whether the parts are cut as they were. */
static bool vector_describe(struct vector *vector, const struct reduction *reduction, int divisions)
{
    MPI_Datatype type = reduction->input.types.each;
    uint64_t count = (uint64_t)reduction->input.counts.each, size = (uint64_t)type_size_of(type);
    bool is_same = vector->count == count && vector->element_bytes == size;
    *vector = (struct vector){reduction->op, type, count, size, vector->firsts, .unpacked = vector->unpacked};
    if (!reduction->shares && !vector->firsts)
        return is_same;
    if (!vector->firsts)
        vector->firsts = memory_zeroed((size_t)divisions + 1, sizeof *vector->firsts);
    for (int part = 0; part < divisions; part++) {
        uint64_t share = reduction->shares ? (uint64_t)numbers_at(reduction->shares, part) : count / (uint64_t)divisions;
        is_same &= vector->firsts[part + 1] == vector->firsts[part] + share;
        vector->firsts[part + 1] = vector->firsts[part] + share;
    }
    return is_same;
}

/* A result may arrive before the input has left, so a call in place works on a copy. MPI_Reduce_local need not know
 * device memory.
 */
static void copies_bind(struct operands *operands, struct run *run, bool is_in_place)
{
    struct place *input = &run->places[INPUT_PLACE], *result = &run->places[RESULT_PLACE];
    bool has_result = run->schedule->receives > 0;
    operands->is_on_device = run->has_device_memory;
    run->has_device_memory = false;
    operands->input = operands->is_on_device || (is_in_place && has_result) ? *input : (struct place){0};
    operands->result = operands->is_on_device && has_result ? *result : (struct place){0};
    if (operands->input.bytes == 0)
        return;
    input->address = run_reserve(run, &operands->copies, operands->input.bytes + operands->result.bytes);
    if (input->address && operands->result.bytes > 0)
        result->address = input->address + input->bytes;
}

void operands_bind(struct operands *operands, struct buffers *buffers, struct run *run,
                   const struct reduction *reduction)
{
    const struct schedule *schedule = run->schedule;
    struct vector *vector = &run->vector;
    bool is_cut_alike = vector_describe(vector, reduction, schedule->divisions);
    buffers_bind(buffers, run, (struct side){&reduction->input, NULL}, (struct side){&reduction->result, NULL});
    MPI_Count lower, extent;
    PMPI_Type_get_extent_x(vector->type, &lower, &extent);
    vector->is_plain =
        run->places[INPUT_PLACE].address == reduction->input.buffer && (uint64_t)extent == vector->element_bytes;
    if (!vector->is_plain && vector->count * vector->element_bytes > 0)
        run_reserve(run, &vector->unpacked, vector_unpacked_bytes(vector));
    /* An input that has been packed is a copy already. */
    copies_bind(operands, run, reduction->input.buffer == reduction->result.buffer && buffers->sent_count == 0);
    for (int place = schedule->sends + schedule->receives; !is_cut_alike && place < schedule->places; place++)
        run->places[place].bytes = vector_offset(vector, schedule->divisions, schedule->windows[place].to) -
                                   vector_offset(vector, schedule->divisions, schedule->windows[place].from);
    if (is_cut_alike)
        run_prepare(run);
    else
        run_prepare_anew(run);
}

static void place_copy(const struct operands *operands, struct place from, struct place to)
{
    if (operands->is_on_device)
        bytes_copy_typed(from.address, to.address, (MPI_Count)from.bytes, MPI_BYTE);
    else
        memcpy(to.address, from.address, from.bytes);
}

void operands_load(const struct operands *operands, const struct run *run)
{
    place_copy(operands, operands->input, run->places[INPUT_PLACE]);
}

void operands_store(const struct operands *operands, const struct run *run)
{
    place_copy(operands, run->places[RESULT_PLACE], operands->result);
}
