#include "schedule/dense.h"

#include <stdlib.h>

#include "core/codes.h"
#include "core/scope.h"
#include "core/world.h"
#include "schedule/arguments.h"
#include "schedule/repeats.h"
#include "schedule/sides.h"
#include "schedule/trial.h"

struct dense {
    /* Why all its calls are left to the library, or NULL. */
    const char *refusal;
    struct fingerprint fingerprint;
    /* By collective and root. */
    struct table services;
    struct table trials;
    /* The one that the present call belongs to. */
    struct trial *timing;
};

/* The communicators that have a "timing". */
static atomic_int open_turns;

static void service_free(void *service)
{
    service_clear(service);
    free(service);
}

static void dense_free(void *memory)
{
    struct dense *dense = memory;
    table_clear(&dense->services, service_free);
    table_clear(&dense->trials, free);
    free(dense);
}

void dense_attach(MPI_Comm comm)
{
    struct scope *scope = scope_of_comm(comm);
    struct dense *dense = memory_zeroed(1, sizeof *dense);
    scope->parts[SCOPE_DENSE] = (struct scope_part){dense, dense_free};
    dense->refusal = CAUSE_UNPLANNED_COMMUNICATOR;
    if (scope->is_inter || !world_holds(comm))
        return;
    dense->fingerprint = fingerprint_find(comm, &(struct neighbours){0}, ALL_EDGES);
    struct plan_record record = fingerprint_match(comm, PLAN_SET, dense->fingerprint, NULL);
    /* All ranks have read one plan, so if they agree on their first set they have all the others too. */
    if (fingerprint_agree(comm, record.words ? record.words[MATCH_NUMBER] : -1))
        dense->refusal = channel_try(comm) ? NULL : CAUSE_OUT_OF_COMMUNICATORS;
}

static struct service *service_for(struct dense *dense, MPI_Comm comm, enum collective collective, int root)
{
    uint64_t key = (uint64_t)root << 8 | collective;
    struct service *service = table_find(&dense->services, key);
    if (!service) {
        service = table_add(&dense->services, key, memory_zeroed(1, sizeof *service));
        service->set = set_find(comm, collective, root, dense->fingerprint);
    }
    return service;
}

const char *dense_consult_trial(const struct service *service, enum collective collective,
                                struct request *request, const struct schedule *schedule, int root)
{
    if (service->set->is_forced)
        return NULL;
    struct call call = request->call;
    struct dense *dense = scope_of_comm(call.comm)->parts[SCOPE_DENSE].value;
    struct trial *trial = trial_for(&dense->trials, dense->fingerprint, collective, schedule, request->usual_bytes);
    if (trial->verdict == VERDICT_OPEN && (call.nonblocking || call.persistent))
        return CAUSE_NOT_TIMED;
    if (trial->verdict == VERDICT_OPEN) {
        uint64_t own_bytes = request->usual_bytes == SIZES_UNKNOWN ? sides_own_bytes(request, collective, root) : 0;
        enum contender turn = trial_begin(trial, request->usual_bytes, own_bytes, channel_of(call.comm)->comm);
        open_turns += !dense->timing;
        dense->timing = trial;
        request->arguments = NULL;
        if (turn == BY_LIBRARY && trial->verdict == VERDICT_OPEN)
            return CAUSE_LIBRARY_TURN;
    }
    return trial->verdict == VERDICT_LIBRARY ? CAUSE_LIBRARY_QUICKER : NULL;
}

static struct service *service_refuse(struct call call, const char *cause)
{
    service_decline(call, cause);
    return NULL;
}

struct service *dense_service(struct call call, enum collective collective, int root)
{
    if (!scheduling.has_dense || call.comm == MPI_COMM_NULL)
        return NULL;
    struct scope *scope = scope_of_comm(call.comm);
    /* Libraries make many calls on MPI_COMM_SELF, where there is nothing to gain or to report. */
    if (scope->size == 1 && !scope->is_inter)
        return NULL;
    if (!scope->parts[SCOPE_DENSE].value && call.nonblocking)
        return service_refuse(call, CAUSE_NEW_COMMUNICATOR);
    if (!scope->parts[SCOPE_DENSE].value)
        dense_attach(call.comm);
    struct dense *dense = scope->parts[SCOPE_DENSE].value;
    if (dense->refusal)
        return service_refuse(call, dense->refusal);
    if (root < 0 || root >= scope->size)
        return NULL;
    struct service *service = service_for(dense, call.comm, collective, root);
    return service->set ? service : service_refuse(call, CAUSE_UNPLANNED_COLLECTIVE);
}

bool dense_serve(struct call call, enum collective collective, bool is_regular, const struct blocks *sent,
                 const struct blocks *got, int root)
{
    struct arguments arguments = {sent, got, root, MPI_OP_NULL, 0, 0};
    if (repeats_serve(&call, &arguments))
        return true;
    struct service *service = dense_service(call, collective, root);
    if (!service)
        return false;
    const struct scope *scope = scope_of_comm(call.comm);
    if (!arguments_suit_dense(collective, sent, got, root, scope->rank, scope->size))
        return false;
    bool is_blocking = !call.nonblocking && !call.persistent;
    bool overwrites = collective == ALLTOALL && sent->buffer == MPI_IN_PLACE;
    if (overwrites && !is_blocking)
        return service_decline(call, CAUSE_NONBLOCKING_IN_PLACE);
    if (!is_regular && (collective > SCATTER || scope->rank == root))
        arguments.sent_length = arguments.got_length = scope->size;
    struct request request = {.call = call, .sent.blocks = sent, .got.blocks = got};
    request.arguments = overwrites ? NULL : &arguments;
    sides_describe(&request, collective, is_regular, root);
    const char *cause;
    const struct schedule *schedule = service_choose(service, &request, &cause);
    if (schedule)
        cause = dense_consult_trial(service, collective, &request, schedule, root);
    if (cause)
        return service_decline(call, cause);
    struct snapshot snapshot = {0};
    const struct blocks *copy = overwrites ? snapshot_take(&snapshot, got, scope->size) : NULL;
    if (copy)
        request.sent.blocks = copy;
    request.is_in_place = overwrites;
    request.lacks_memory = overwrites && !copy;
    bool is_done = service_run(service, &request, schedule);
    snapshot_free(&snapshot);
    return is_done;
}

void dense_finish(MPI_Comm comm)
{
    if (open_turns == 0)
        return;
    struct dense *dense = scheduling.has_dense ? scope_of_comm(comm)->parts[SCOPE_DENSE].value : NULL;
    if (!dense || !dense->timing)
        return;
    trial_end(dense->timing);
    dense->timing = NULL;
    open_turns--;
}
