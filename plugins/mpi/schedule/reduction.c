#include "schedule/reduction.h"

#include "core/arithmetic.h"
#include "core/codes.h"
#include "core/scope.h"
#include "schedule/arguments.h"
#include "schedule/dense.h"
#include "schedule/repeats.h"

/* The length of the whole vector, or -1 if a count is negative. */
static MPI_Count elements_count(enum collective collective, const struct numbers *counts, int ranks)
{
    if (collective != REDUCE_SCATTER || !numbers_vary(counts))
        return counts->each < 0 ? -1 : counts->each * (collective == REDUCE_SCATTER ? ranks : 1);
    MPI_Count total = 0;
    for (int rank = 0; rank < ranks; rank++) {
        if (numbers_at(counts, rank) < 0)
            return -1;
        total += numbers_at(counts, rank);
    }
    return total;
}

/* Why this schedule may not do this call, or NULL. */
static const char *objection_find(struct call call, MPI_Op op, enum arithmetic arithmetic,
                                  const struct schedule *schedule)
{
    if (arithmetic != ARITHMETIC_EXACT && scheduling.reductions != REDUCTIONS_REORDERED)
        return CAUSE_ORDER_SHOWS;
    if (arithmetic == ARITHMETIC_ORDERED && !schedule->keeps_order)
        return CAUSE_NOT_COMMUTATIVE;
    /* The program may free its operation before the call is over, and MPI has no way to hold on to one. */
    return (call.nonblocking || call.persistent) && !arithmetic_is_predefined(op) ? CAUSE_OWN_OPERATION : NULL;
}

bool reduction_serve(struct call call, enum collective collective, const struct blocks *sent, void *result, MPI_Op op,
                     int root)
{
    struct arguments arguments = {sent, &(struct blocks){.buffer = result}, root, op, 0, 0};
    if (repeats_serve(&call, &arguments))
        return true;
    struct service *service = scheduling.reductions == REDUCTIONS_NONE ? NULL : dense_service(call, collective, root);
    if (!service)
        return false;
    const struct scope *scope = scope_of_comm(call.comm);
    MPI_Count count = elements_count(collective, &sent->counts, scope->size);
    bool has_result = collective != REDUCE || scope->rank == root, is_in_place = sent->buffer == MPI_IN_PLACE;
    MPI_Datatype type = sent->types.each;
    struct reduction reduction = {
        .op = op,
        .input = *BLOCKS(is_in_place && has_result ? result : sent->buffer, count, type),
        .result = *BLOCKS(result, has_result ? numbers_at(&sent->counts, scope->rank) : 0, type),
        .shares = numbers_vary(&sent->counts) ? &sent->counts : NULL,
    };
    if (!arguments_suit_reduction(collective, &reduction, has_result, is_in_place))
        return false;
    uint64_t bytes = blocks_bytes(&reduction.input, 0) / (uint64_t)(collective == REDUCE_SCATTER ? scope->size : 1);
    struct request request = {.call = call, .reduction = &reduction, .block_bytes = bytes, .usual_bytes = bytes};
    /* Only the root knows that of an MPI_Reduce. */
    request.is_in_place = collective != REDUCE && sent->buffer == MPI_IN_PLACE;
    arguments.sent_length = reduction.shares ? scope->size : 0;
    /* The handle of the program's own operation may come to mean another. */
    request.arguments = arithmetic_is_predefined(op) ? &arguments : NULL;
    enum arithmetic arithmetic = arithmetic_of(op, type);
    const char *cause;
    const struct schedule *schedule = service_choose(service, &request, &cause);
    if (schedule)
        cause = objection_find(call, op, arithmetic, schedule);
    /* A trial would let the clock decide a result's last bits. */
    if (!cause && arithmetic == ARITHMETIC_EXACT)
        cause = dense_consult_trial(service, collective, &request, schedule, root);
    return cause ? service_decline(call, cause) : service_run(service, &request, schedule);
}
