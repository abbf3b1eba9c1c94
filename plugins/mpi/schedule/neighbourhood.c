#include "schedule/neighbourhood.h"

#include <stdlib.h>

#include "core/codes.h"
#include "core/scope.h"
#include "core/world.h"
#include "schedule/arguments.h"
#include "schedule/one-sided/choice.h"
#include "schedule/repeats.h"

struct edge {
    int peer, turn, slot;
};

static int edge_compare(const void *first, const void *second)
{
    const struct edge *a = first, *b = second;
    return a->peer != b->peer ? a->peer - b->peer : a->turn - b->turn;
}

/* Repeated edges match in the order of their slots, after "flip" has been applied to those. Returns how many are real.
 */
static int edges_sort(int count, const int *peers, int flip, int *sorted, int *slots)
{
    int kept = 0;
    struct edge *edges = memory_zeroed((size_t)count, sizeof *edges);
    for (int slot = 0; slot < count; slot++)
        if (peers[slot] != MPI_PROC_NULL)
            edges[kept++] = (struct edge){peers[slot], slot ^ flip, slot};
    qsort(edges, (size_t)kept, sizeof *edges, edge_compare);
    for (int index = 0; index < kept; index++) {
        sorted[index] = edges[index].peer;
        slots[index] = edges[index].slot;
    }
    free(edges);
    return kept;
}

struct neighbourhood *neighbourhood_create(const struct neighbours *given)
{
    struct neighbourhood *neighbourhood = memory_zeroed(1, sizeof *neighbourhood);
    struct neighbours *edges = neighbourhood->edges = neighbours_create(given->kind, given->in_count, given->out_count);
    /* On a grid a block lands in the slot of the opposite side, even where both sides are one rank. */
    edges->in_count =
        edges_sort(given->in_count, given->sources, given->kind == MPI_CART, edges->sources, edges->source_weights);
    edges->out_count = edges_sort(given->out_count, given->targets, 0, edges->targets, edges->target_weights);
    return neighbourhood;
}

void neighbourhood_look_up(struct neighbourhood *neighbourhood, MPI_Comm comm)
{
    const struct neighbours *edges = neighbourhood->edges;
    if (!scheduling.is_on || !world_holds(comm))
        return;
    struct fingerprint graph = fingerprint_find(comm, edges, ALL_EDGES);
    struct service *services = neighbourhood->services;
    services[NEIGHBOR_ALLGATHER].set = set_agree(comm, NEIGHBOR_ALLGATHER, graph, 1, edges->in_count);
    services[NEIGHBOR_ALLTOALL].set = set_agree(comm, NEIGHBOR_ALLTOALL, graph, edges->out_count, edges->in_count);
    /* A nonblocking call could not make it. */
    if ((services[NEIGHBOR_ALLGATHER].set || services[NEIGHBOR_ALLTOALL].set) && !channel_try(comm)) {
        services[NEIGHBOR_ALLGATHER].set = services[NEIGHBOR_ALLTOALL].set = NULL;
        neighbourhood->lacks_channel = true;
    }
}

void neighbourhood_free(void *memory)
{
    struct neighbourhood *neighbourhood = memory;
    for (size_t collective = 0; collective < LENGTH(neighbourhood->services); collective++)
        service_clear(&neighbourhood->services[collective]);
    neighbours_free(neighbourhood->edges);
    free(neighbourhood);
}

void neighbourhood_describe(const struct neighbourhood *neighbourhood, enum collective collective, bool is_regular,
                            struct request *request)
{
    const struct neighbours *edges = neighbourhood->edges;
    const struct set *set = neighbourhood->services[collective].set;
    request->sent.slots = collective == NEIGHBOR_ALLTOALL ? edges->target_weights : NULL;
    request->got.slots = edges->source_weights;
    request->block_bytes = SIZES_UNKNOWN;
    if (is_regular && set && set->has_one_size)
        request->block_bytes = blocks_bytes(edges->out_count > 0 ? request->sent.blocks : request->got.blocks, 0);
    request->usual_bytes = request->block_bytes;
}

struct operation *neighbourhood_direct(const struct neighbourhood *neighbourhood, enum collective collective,
                                       const struct request *request, const char **cause)
{
    const struct neighbours *edges = neighbourhood->edges;
    struct schedule *schedule = schedule_direct(edges->in_count, edges->sources, edges->out_count, edges->targets,
                                                collective == NEIGHBOR_ALLGATHER && edges->out_count > 0);
    struct operation *operation = service_prepare(NULL, request, schedule, cause);
    if (operation)
        operation->own_schedule = schedule;
    else
        schedule_free(schedule);
    return operation;
}

void neighbourhood_attach(MPI_Comm comm)
{
    if (!scheduling.is_on || comm == MPI_COMM_NULL)
        return;
    struct neighbourhood *neighbourhood = neighbourhood_create(scope_neighbours(comm));
    scope_of_comm(comm)->parts[SCOPE_NEIGHBOURHOOD] = (struct scope_part){neighbourhood, neighbourhood_free};
    if (neighbourhood->edges->kind != MPI_UNDEFINED)
        neighbourhood_look_up(neighbourhood, comm);
}

/* A side without a real edge may have any arguments. */
static bool arguments_suit(const struct neighbourhood *neighbourhood, MPI_Comm comm, enum collective collective,
                           const struct blocks *sent, const struct blocks *got)
{
    const struct neighbours *slots = scope_neighbours(comm), *edges = neighbourhood->edges;
    int sends = collective == NEIGHBOR_ALLGATHER ? 1 : slots->out_count;
    return (edges->out_count == 0 || arguments_suit_side(sent, sends)) &&
           (edges->in_count == 0 || arguments_suit_side(got, slots->in_count));
}

bool neighbourhood_serve(struct call call, enum collective collective, bool is_regular, const struct blocks *sent,
                         const struct blocks *got)
{
    struct arguments arguments = {sent, got, 0, MPI_OP_NULL, 0, 0};
    if (repeats_serve(&call, &arguments))
        return true;
    if (call.comm == MPI_COMM_NULL)
        return false;
    struct scope_part *part = &scope_of_comm(call.comm)->parts[SCOPE_NEIGHBOURHOOD];
    if (!part->value && call.nonblocking)
        return service_decline(call, CAUSE_NEW_DUPLICATE);
    if (!part->value)
        neighbourhood_attach(call.comm);
    struct neighbourhood *neighbourhood = part->value;
    struct service *service = &neighbourhood->services[collective];
    if (neighbourhood->lacks_channel)
        return service_decline(call, CAUSE_OUT_OF_COMMUNICATORS);
    if (service->set && !arguments_suit(neighbourhood, call.comm, collective, sent, got))
        return false;
    if (!is_regular) {
        const struct neighbours *slots = scope_neighbours(call.comm), *edges = neighbourhood->edges;
        arguments.sent_length = edges->out_count > 0 ? slots->out_count : 0;
        arguments.got_length = edges->in_count > 0 ? slots->in_count : 0;
    }
    struct request request = {.call = call, .sent.blocks = sent, .got.blocks = got, .arguments = &arguments};
    const char *cause;
    neighbourhood_describe(neighbourhood, collective, is_regular, &request);
    const struct schedule *schedule = service_choose(service, &request, &cause);
    bool is_librarys = !schedule && !(service->set && service->set->is_forced);
    if (call.persistent &&
        one_sided_serve(&(struct persistent_call){neighbourhood, collective, &request, is_librarys, schedule, NULL}, &cause))
        return true;
    if (is_librarys)
        return service_decline(call, cause);
    if (!cause)
        return service_run(service, &request, schedule);
    struct operation *operation = schedule ? service_prepare(service, &request, schedule, &cause)
                                           : neighbourhood_direct(neighbourhood, collective, &request, &cause);
    if (!operation)
        return service_decline(call, cause);
    service_launch(operation, call, cause);
    return true;
}
