#include "schedule/one-sided/rehearsal.h"

#include <mpi.h>
#include <stdlib.h>
#ifdef OPEN_MPI
#include <mpi-ext.h>
#endif

#include "core/codes.h"
#include "core/scope.h"
#include "schedule/one-sided/mailboxes.h"
#include "schedule/progress.h"
#include "schedule/vote.h"

#if (MPI_VERSION >= 4 || OMPI_MAJOR_VERSION >= 5) && !defined(SMPI_H)
#define PERSISTENT(name) PMPI_##name##_init
#elif defined(OMPI_HAVE_MPI_EXT_PCOLLREQ)
#define PERSISTENT(name) PMPIX_##name##_init
#endif

/* One call is too short to time. */
enum { CALLS_IN_A_TURN = 8 };

/* One side of the exchange. "counts" and "offsets" are by the program's slots. */
struct stand_in {
    char *memory;
    int *counts, *offsets;
};

/* Libraries differ in how they pair repeated edges, so those all get the longest of their blocks. */
static bool stand_in_create(struct stand_in *side, const struct blocks *blocks, int least_slots, int count,
                            const int *peers, const int *slots)
{
    int room = least_slots, total = 0;
    for (int edge = 0; edge < count; edge++)
        room = slots[edge] < room ? room : slots[edge] + 1;
    side->counts = memory_zeroed(2 * (size_t)room, sizeof *side->counts);
    side->offsets = side->counts + room;
    for (int first = 0, end; first < count; first = end) {
        uint64_t longest = 0;
        for (end = first; end < count && peers[end] == peers[first]; end++)
            longest = blocks_bytes(blocks, slots[end]) > longest ? blocks_bytes(blocks, slots[end]) : longest;
        for (int edge = first; edge < end; edge++) {
            if (longest > (uint64_t)(MOST_ONE_SIDED_BYTES - total))
                return false;
            side->offsets[slots[edge]] = total;
            total += side->counts[slots[edge]] = (int)longest;
        }
    }
    return (side->memory = calloc((size_t)total + 1, 1)) != NULL;
}

static bool stand_ins_create(struct stand_in *sent, struct stand_in *got, const struct persistent_call *call)
{
    const struct neighbours *edges = call->neighbourhood->edges, *all = scope_neighbours(call->request->call.comm);
    const struct blocks *blocks = call->request->sent.blocks;
    bool has_sent = call->collective == NEIGHBOR_ALLGATHER
                        ? stand_in_create(sent, blocks, 1, edges->out_count > 0, edges->targets, (int[]){0})
                        : stand_in_create(sent, blocks, all->out_count, edges->out_count, edges->targets, edges->target_weights);
    return has_sent &&
           stand_in_create(got, call->request->got.blocks, all->in_count, edges->in_count, edges->sources, edges->source_weights);
}

static const char *library_init(const struct persistent_call *call, const struct stand_in *sent,
                                const struct stand_in *got, MPI_Request *request)
{
#ifdef PERSISTENT
    MPI_Comm comm = call->request->call.comm;
    if (call->collective == NEIGHBOR_ALLGATHER)
        PERSISTENT(Neighbor_allgatherv)(sent->memory, sent->counts[0], MPI_BYTE, got->memory, got->counts, got->offsets,
                                        MPI_BYTE, comm, MPI_INFO_NULL, request);
    else
        PERSISTENT(Neighbor_alltoallv)(sent->memory, sent->counts, sent->offsets, MPI_BYTE, got->memory, got->counts,
                                       got->offsets, MPI_BYTE, comm, MPI_INFO_NULL, request);
    return NULL;
#else
    (void)call, (void)sent, (void)got, (void)request;
    return CAUSE_NO_WINDOW;
#endif
}

/* Without a schedule it is the direct one. */
static const char *executor_init(const struct persistent_call *call, const struct schedule *schedule,
                                 const struct request *request, MPI_Request *made)
{
    const char *cause = NULL;
    struct operation *operation = schedule ? service_prepare(NULL, request, schedule, &cause)
                                           : neighbourhood_direct(call->neighbourhood, call->collective, request, &cause);
    if (!operation)
        return cause;
    if (schedule && schedule->is_one_sided &&
        !mailboxes_create(&operation->data, operation->channel, operation->first_tag, &cause)) {
        operation_free(operation);
        return cause;
    }
    progress_add_persistent(operation, made, NULL, NULL);
    return NULL;
}

static void calls_make(MPI_Request *request, int count)
{
    for (int call = 0; call < count; call++) {
        PMPI_Start(request);
        progress_start(1, request);
        progress_wait(request, MPI_STATUS_IGNORE);
    }
}

static void turns_take(struct trial *trial, MPI_Request requests[CONTENDERS], MPI_Comm comm)
{
    for (int contender = 0; contender < CONTENDERS; contender++)
        calls_make(&requests[contender], 2);
    while (trial->verdict == VERDICT_OPEN) {
        enum contender turn = trial_begin(trial, 0, 0, comm);
        if (trial->is_timing)
            calls_make(&requests[turn], CALLS_IN_A_TURN);
        trial_end(trial);
    }
}

const char *rehearsal_run(struct trial *trial, const struct persistent_call *call)
{
    struct channel *channel = channel_of(call->request->call.comm);
    struct stand_in sent = {0}, got = {0};
    MPI_Request requests[CONTENDERS] = {MPI_REQUEST_NULL, MPI_REQUEST_NULL};
    const char *cause = vote_all(channel, stand_ins_create(&sent, &got, call)) ? NULL : CAUSE_OUT_OF_MEMORY;
    struct request request = *call->request;
    request.sent.blocks = BLOCKS_AT(sent.memory, sent.counts, sent.offsets, MPI_BYTE);
    request.got.blocks = BLOCKS_AT(got.memory, got.counts, got.offsets, MPI_BYTE);
    if (!cause)
        cause = executor_init(call, trial->schedule, &request, &requests[BY_SCHEDULE]);
    if (!cause)
        cause = call->rival_is_library ? library_init(call, &sent, &got, &requests[BY_LIBRARY])
                                       : executor_init(call, call->rival, &request, &requests[BY_LIBRARY]);
    if (!cause)
        turns_take(trial, requests, channel->comm);
    for (MPI_Request *each = requests; each < requests + CONTENDERS; each++) {
        if (*each == MPI_REQUEST_NULL)
            continue;
        progress_forget(each);
        PMPI_Request_free(each);
    }
    hidden_windows_collect(channel);
    void *owned[] = {sent.memory, sent.counts, got.memory, got.counts};
    for (size_t index = 0; index < LENGTH(owned); index++)
        free(owned[index]);
    return cause;
}
