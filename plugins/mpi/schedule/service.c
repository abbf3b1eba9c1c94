#include "schedule/service.h"

#include "core/codes.h"
#include "core/scope.h"
#include "schedule/progress.h"
#include "schedule/usage.h"

static _Thread_local bool is_truncated;

/* Setting up a persistent call may take its time, so there the ranks can agree on the largest block. */
static uint64_t largest_block(const struct request *request, int sends)
{
    uint64_t own = 0, all;
    for (int slot = 0; slot < sends; slot++) {
        uint64_t bytes = blocks_bytes(request->sent.blocks, request->sent.slots ? request->sent.slots[slot] : slot);
        own = bytes > own ? bytes : own;
    }
    MPI_Request reduction;
    PMPI_Iallreduce(&own, &all, 1, MPI_UINT64_T, MPI_MAX, channel_of(request->call.comm)->comm, &reduction);
    progress_wait(&reduction, MPI_STATUS_IGNORE);
    return all;
}

const struct schedule *service_choose(const struct service *service, const struct request *request, const char **cause)
{
    const struct set *set = service->set;
    *cause = CAUSE_UNPLANNED_COMMUNICATOR;
    if (!set)
        return NULL;
    uint64_t bytes = request->usual_bytes;
    bool may_relay = request->may_relay || scheduling.relays_nonblocking;
    if (bytes == SIZES_UNKNOWN && request->call.persistent && may_relay && set->variant_count > 0)
        bytes = largest_block(request, set->variants[0]->sends);
    int variant = set_choose(set, bytes);
    *cause = bytes == SIZES_UNKNOWN ? CAUSE_SIZES_UNKNOWN : CAUSE_NOT_CHEAPER;
    if (variant < 0)
        return NULL;
    /* A relay forwards only while its rank waits or tests. If that rank blocks elsewhere first, the job may hang. */
    bool is_safe =
        may_relay || set->variants[variant]->is_direct || !(request->call.nonblocking || request->call.persistent);
    *cause = is_safe ? NULL : CAUSE_RELAY_UNSAFE;
    return is_safe ? set->variants[variant] : NULL;
}

struct operation *service_prepare(struct service *service, const struct request *request,
                                  const struct schedule *schedule)
{
    struct call call = request->call;
    struct channel *channel = channel_of(call.comm);
    int first_tag = channel_take_tags(channel, operation_tags(schedule), call.persistent != NULL);
    if (first_tag < 0)
        return NULL;
    bool is_kept = service && !call.nonblocking && !call.persistent;
    struct operation *operation = is_kept ? table_find(&service->operations, KEY_OF(schedule)) : NULL;
    if (!operation)
        operation = operation_create(schedule, channel);
    if (is_kept)
        table_add(&service->operations, KEY_OF(schedule), operation);
    operation->buffers.owns_types = call.nonblocking || call.persistent;
    if (request->reduction)
        operation_bind_reduction(operation, request->reduction, first_tag);
    else
        operation_bind(operation, request->sent, request->got, request->block_bytes, first_tag);
    if (call.persistent)
        operation_settle(operation);
    return operation;
}

void service_launch(struct operation *operation, struct call call, const char *cause)
{
    bool is_counted = scope_of_comm(call.comm)->rank == 0;
    if (is_counted && !call.persistent)
        usage_count(call.name, operation->data.schedule->name, cause);
    if (call.persistent)
        progress_add_persistent(operation, call.persistent, is_counted ? call.name : NULL, cause);
    else if (call.nonblocking)
        progress_add(operation, call.nonblocking);
    else {
        progress_complete(operation);
        is_truncated = operation->data.is_truncated;
    }
}

bool service_run(struct service *service, const struct request *request, const struct schedule *schedule)
{
    struct operation *operation = service_prepare(service, request, schedule);
    if (!operation)
        return service_decline(request->call, CAUSE_OUT_OF_TAGS);
    service_launch(operation, request->call, NULL);
    return true;
}

int service_result(MPI_Comm comm)
{
    if (!is_truncated)
        return MPI_SUCCESS;
    is_truncated = false;
    PMPI_Comm_call_errhandler(comm, MPI_ERR_TRUNCATE);
    return MPI_ERR_TRUNCATE;
}

bool service_decline(struct call call, const char *cause)
{
    if (scope_of_comm(call.comm)->rank == 0)
        usage_count(call.name, NULL, cause);
    return false;
}

void service_clear(struct service *service)
{
    table_clear(&service->operations, operation_free);
}
