#include "schedule/service.h"

#include <stdlib.h>

#include "core/codes.h"
#include "core/scope.h"
#include "schedule/progress.h"
#include "schedule/repeats.h"
#include "schedule/usage.h"
#include "schedule/vote.h"

enum {
    /* A vote would take longer than such a call, and a rank that cannot spare this much is lost anyway. */
    UNVOTED_BYTES = 64 << 10,
    /* An alltoall in place does not keep its copy of the buffer. From this size on a vote at each call does not show. */
    VOTED_SNAPSHOT_BYTES = 1 << 20,
};

struct kept {
    struct operation *operation;
    /* Volumes, the same in all ranks: the largest that all had the memory for, by whether the call was in place, and the
     * least that one had not, or 0.
     */
    uint64_t granted[2], refused;
};

static _Thread_local int call_error;

/* Setting up a persistent call may take its time, so there the ranks can agree on the largest block. */
static uint64_t largest_block(const struct request *request, int sends)
{
    int64_t largest = 0;
    for (int slot = 0; slot < sends; slot++) {
        int64_t bytes = (int64_t)blocks_bytes(request->sent.blocks, request->sent.slots ? request->sent.slots[slot] : slot);
        largest = bytes > largest ? bytes : largest;
    }
    vote_highest(channel_of(request->call.comm), &largest, 1);
    return (uint64_t)largest;
}

const struct schedule *service_choose(const struct service *service, const struct request *request, const char **cause)
{
    const struct set *set = service->set;
    *cause = CAUSE_UNPLANNED_COMMUNICATOR;
    if (!set)
        return NULL;
    uint64_t bytes = request->usual_bytes;
    bool may_relay = request->may_relay || scheduling.relays_nonblocking;
    if (bytes == SIZES_UNKNOWN && request->call.persistent && may_relay && set->variant_count > 0 && !set->variants[0]->is_one_sided)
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

struct operation *service_bind(struct operation *operation, const struct request *request,
                               const struct schedule *schedule, int first_tag)
{
    struct call call = request->call;
    bool is_usable = operation && !operation->data.lacks_memory;
    if (operation && !is_usable)
        operation_free(operation);
    if (!is_usable)
        operation = operation_create(schedule, channel_of(call.comm));
    operation->buffers.owns_types = call.nonblocking || call.persistent;
    operation->data.lacks_memory = request->lacks_memory;
    if (request->reduction)
        operation_bind_reduction(operation, request->reduction, first_tag);
    else
        operation_bind(operation, request->sent, request->got, request->block_bytes, first_tag);
    return operation;
}

/* What the memory of a schedule grows with, as far as all ranks know it. */
static uint64_t volume_of(const struct request *request)
{
    if (request->usual_bytes == SIZES_UNKNOWN)
        return SIZES_UNKNOWN;
    return request->usual_bytes * (uint64_t)scope_of_comm(request->call.comm)->size;
}

/* Collective. Frees the operation, and returns NULL, unless all ranks have the memory for theirs. */
static struct operation *memory_agree(struct operation *operation)
{
    if (vote_all(operation->channel, !operation->data.lacks_memory))
        return operation;
    operation_free(operation);
    return NULL;
}

static struct operation *persistent_prepare(const struct request *request, const struct schedule *schedule, int first_tag)
{
    struct operation *operation = memory_agree(service_bind(NULL, request, schedule, first_tag));
    if (!operation || !operation->needs_sizes)
        return operation;
    operation_settle(operation);
    return memory_agree(operation);
}

/* The memory stays from call to call, so the ranks vote only on a call that is larger than any before it. */
static struct operation *blocking_prepare(struct service *service, const struct request *request,
                                          const struct schedule *schedule, int first_tag)
{
    struct kept *kept = table_find(&service->kept, KEY_OF(schedule));
    if (!kept)
        kept = table_add(&service->kept, KEY_OF(schedule), memory_zeroed(1, sizeof *kept));
    uint64_t volume = volume_of(request), *granted = &kept->granted[request->is_in_place];
    bool is_known = volume != SIZES_UNKNOWN;
    if (is_known && kept->refused > 0 && volume >= kept->refused)
        return NULL;
    kept->operation = service_bind(kept->operation, request, schedule, first_tag);
    bool is_copy_new = request->is_in_place && !request->reduction && volume >= VOTED_SNAPSHOT_BYTES;
    if (!is_known || volume <= UNVOTED_BYTES || (volume <= *granted && !is_copy_new))
        return kept->operation;
    if (memory_agree(kept->operation)) {
        *granted = volume > *granted ? volume : *granted;
        return kept->operation;
    }
    *kept = (struct kept){.refused = volume};
    /* A repeat would miss the votes that are due again. */
    repeats_forget(request->call.comm);
    return NULL;
}

struct operation *service_prepare(struct service *service, const struct request *request,
                                  const struct schedule *schedule, const char **cause)
{
    struct call call = request->call;
    int first_tag = channel_take_tags(channel_of(call.comm), operation_tags(schedule), call.persistent != NULL);
    struct operation *operation = first_tag < 0     ? NULL
                                  : call.persistent ? persistent_prepare(request, schedule, first_tag)
                                  : service && !call.nonblocking ? blocking_prepare(service, request, schedule, first_tag)
                                                                 : service_bind(NULL, request, schedule, first_tag);
    if (!operation)
        *cause = first_tag < 0 ? CAUSE_OUT_OF_TAGS : CAUSE_OUT_OF_MEMORY;
    return operation;
}

static void memory_fail(struct operation *operation, struct call call)
{
    call_error = MPI_ERR_NO_MEM;
    if (!call.nonblocking)
        return;
    *call.nonblocking = MPI_REQUEST_NULL;
    operation_free(operation);
}

void service_launch(struct operation *operation, struct call call, const char *cause)
{
    if (operation->data.lacks_memory) {
        memory_fail(operation, call);
        return;
    }
    bool is_counted = scope_of_comm(call.comm)->rank == 0;
    if (is_counted && !call.persistent)
        usage_count(call.name, operation->data.schedule->name, cause);
    if (call.persistent)
        progress_add_persistent(operation, call.persistent, is_counted ? call.name : NULL, cause);
    else if (call.nonblocking)
        progress_add(operation, call.nonblocking);
    else
        service_complete(operation);
}

void service_complete(struct operation *operation)
{
    progress_complete(operation);
    if (operation_error(operation) != MPI_SUCCESS)
        call_error = operation_error(operation);
}

bool service_run(struct service *service, const struct request *request, const struct schedule *schedule)
{
    const char *cause;
    struct operation *operation = service_prepare(service, request, schedule, &cause);
    if (!operation)
        return service_decline(request->call, cause);
    service_launch(operation, request->call, NULL);
    if (request->arguments && !request->call.nonblocking && !request->call.persistent)
        repeats_note(request, operation);
    return true;
}

int service_result(MPI_Comm comm)
{
    int error = call_error;
    if (error == MPI_SUCCESS)
        return MPI_SUCCESS;
    call_error = MPI_SUCCESS;
    PMPI_Comm_call_errhandler(comm, error);
    return error;
}

bool service_decline(struct call call, const char *cause)
{
    if (scope_of_comm(call.comm)->rank == 0)
        usage_count(call.name, NULL, cause);
    return false;
}

static void kept_free(void *memory)
{
    struct kept *kept = memory;
    if (kept->operation)
        operation_free(kept->operation);
    free(kept);
}

void service_clear(struct service *service)
{
    table_clear(&service->kept, kept_free);
}
