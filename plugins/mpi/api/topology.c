#include <stdlib.h>
#include <string.h>

#include "api/entry.h"
#include "core/codes.h"
#include "record/collectives.h"
#include "record/requests.h"
#include "record/structure.h"
#include "schedule/neighbourhood.h"
#include "schedule/one-sided/choice.h"
#include "schedule/values.h"

struct splace_topology {
    struct neighbours *given;
    struct neighbourhood *sorted;
};

int splace_topology_create(int indegree, const int sources[], int outdegree, const int destinations[],
                           splace_topology **topology)
{
    if (indegree < 0 || outdegree < 0)
        return entry_fail(MPI_COMM_WORLD, MPI_ERR_ARG);
    struct neighbours *given = neighbours_create(MPI_DIST_GRAPH, indegree, outdegree);
    for (int slot = 0; slot < indegree; slot++)
        given->sources[slot] = sources[slot];
    for (int slot = 0; slot < outdegree; slot++)
        given->targets[slot] = destinations[slot];
    *topology = memory_zeroed(1, sizeof **topology);
    **topology = (splace_topology){given, neighbourhood_create(given)};
    return MPI_SUCCESS;
}

int splace_topology_free(splace_topology **topology)
{
    if (*topology) {
        neighbours_free((*topology)->given);
        neighbourhood_free((*topology)->sorted);
    }
    free(*topology);
    *topology = NULL;
    return MPI_SUCCESS;
}

static bool ranks_fit(int count, const int *sorted, int size)
{
    return count == 0 || (sorted[0] >= 0 && sorted[count - 1] < size);
}

static int topology_check(const splace_topology *topology, MPI_Comm *comm)
{
    int error = entry_check(comm);
    if (error != MPI_SUCCESS || !topology)
        return error != MPI_SUCCESS ? error : entry_fail(*comm, MPI_ERR_TOPOLOGY);
    const struct neighbours *edges = topology->sorted->edges;
    int size = scope_of_comm(*comm)->size;
    bool fits = ranks_fit(edges->in_count, edges->sources, size) && ranks_fit(edges->out_count, edges->targets, size);
    return fits ? MPI_SUCCESS : entry_fail(*comm, MPI_ERR_RANK);
}

static int exchange(const splace_topology *topology, enum collective collective, struct request *request)
{
    int error = topology_check(topology, &request->call.comm);
    if (error != MPI_SUCCESS)
        return error;
    struct timed_call timed = TIMED(timing_enter_comm(TIME_NEIGHBOUR, request->call.comm));
    neighbourhood_describe(topology->sorted, collective, false, request);
    const char *cause;
    struct operation *operation = neighbourhood_direct(topology->sorted, collective, request, &cause);
    service_launch(operation, request->call, NULL);
    operation_free(operation);
    timing_leave(timed);
    if (section_is_counting)
        record_exchange(request->call, NULL, request->sent.blocks, topology->given, 0);
    return service_result(request->call.comm);
}

int splace_neighbor_allgatherv(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf,
                               const int recvcounts[], const int rdispls[], MPI_Datatype recvtype,
                               const splace_topology *topology, MPI_Comm comm)
{
    return exchange(topology, NEIGHBOR_ALLGATHER,
                    &(struct request){.call = {.name = __func__, .comm = comm},
                                      .sent.blocks = BLOCKS(sendbuf, sendcount, sendtype),
                                      .got.blocks = BLOCKS_AT(recvbuf, recvcounts, rdispls, recvtype)});
}

int splace_neighbor_alltoallv(const void *sendbuf, const int sendcounts[], const int sdispls[], MPI_Datatype sendtype,
                              void *recvbuf, const int recvcounts[], const int rdispls[], MPI_Datatype recvtype,
                              const splace_topology *topology, MPI_Comm comm)
{
    return exchange(topology, NEIGHBOR_ALLTOALL,
                    &(struct request){.call = {.name = __func__, .comm = comm},
                                      .sent.blocks = BLOCKS_AT(sendbuf, sendcounts, sdispls, sendtype),
                                      .got.blocks = BLOCKS_AT(recvbuf, recvcounts, rdispls, recvtype)});
}

/* The library has no such call. What takes the least memory stands in for it: the direct schedule, with all values. */
static struct operation *operation_make(const struct neighbourhood *neighbourhood, const struct request *request,
                                        const struct schedule *schedule, const long long *indices, const char **cause)
{
    struct operation *operation = schedule ? service_prepare(NULL, request, schedule, cause)
                                           : neighbourhood_direct(neighbourhood, NEIGHBOR_ALLTOALL, request, cause);
    if (operation && (!indices || values_deduplicate(operation, request->sent, indices)))
        return operation;
    if (operation) {
        operation_free(operation);
        *cause = CAUSE_OUT_OF_MEMORY;
    }
    return neighbourhood_direct(neighbourhood, NEIGHBOR_ALLTOALL, request, cause);
}

int splace_neighbor_alltoallv_init(const void *sendbuf, const int sendcounts[], const int sdispls[],
                                   const long long indices[], MPI_Datatype sendtype, void *recvbuf,
                                   const int recvcounts[], const int rdispls[], MPI_Datatype recvtype,
                                   const splace_topology *topology, MPI_Comm comm, MPI_Request *made)
{
    int error = topology_check(topology, &comm);
    if (error != MPI_SUCCESS)
        return error;
    struct request request = {.call = {.name = __func__, .comm = comm, .persistent = made},
                              .sent.blocks = BLOCKS_AT(sendbuf, sendcounts, sdispls, sendtype),
                              .got.blocks = BLOCKS_AT(recvbuf, recvcounts, rdispls, recvtype),
                              .may_relay = true};
    struct timed_call timed = TIMED(timing_enter_comm(TIME_NEIGHBOUR, comm));
    /* What the plan has depends on the communicator, so it is not kept with the topology. */
    struct neighbourhood here = {.edges = topology->sorted->edges};
    const char *cause;
    neighbourhood_look_up(&here, comm);
    neighbourhood_describe(&here, NEIGHBOR_ALLTOALL, false, &request);
    const struct schedule *schedule = service_choose(&here.services[NEIGHBOR_ALLTOALL], &request, &cause);
    bool is_made = one_sided_serve(&(struct persistent_call){&here, NEIGHBOR_ALLTOALL, &request, false, schedule, indices}, &cause);
    struct operation *operation = is_made ? NULL : operation_make(&here, &request, schedule, indices, &cause);
    if (!is_made && !operation) {
        timing_leave(timed);
        return entry_fail(comm, strcmp(cause, CAUSE_OUT_OF_TAGS) == 0 ? MPI_ERR_TAG : MPI_ERR_NO_MEM);
    }
    if (operation)
        service_launch(operation, request.call, cause);
    timing_leave(timed);
    request_note(timed, KEY_OF(*made), false);
    if (section_is_open)
        record_exchange(request.call, "alltoallv", request.sent.blocks, topology->given,
                        structure_describe(comm, topology->given, false, MPI_UNDEFINED));
    return MPI_SUCCESS;
}
