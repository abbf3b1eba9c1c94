/* Gathers through MPI's own calls, and so through our wrappers and schedules, and then folds. */
#include <stdlib.h>

#include "api/entry.h"
#include "base/memory.h"
#include "core/bytes.h"
#include "core/scope.h"

/* Room for a block from each source. */
struct arrivals {
    const struct neighbours *neighbours;
    char *memory, *first;
    MPI_Count block_extent;
};

static int arrivals_create(struct arrivals *arrivals, MPI_Comm *comm, int count, MPI_Datatype type)
{
    int error = entry_check(comm);
    if (error != MPI_SUCCESS)
        return error;
    arrivals->neighbours = scope_neighbours(*comm);
    if (arrivals->neighbours->kind == MPI_UNDEFINED || count < 0)
        return entry_fail(*comm, count < 0 ? MPI_ERR_COUNT : MPI_ERR_TOPOLOGY);
    MPI_Count lower, extent, true_lower, true_extent, items = (MPI_Count)count * arrivals->neighbours->in_count;
    PMPI_Type_get_extent_x(type, &lower, &extent);
    PMPI_Type_get_true_extent_x(type, &true_lower, &true_extent);
    MPI_Count reach = items > 0 ? (items - 1) * extent : 0;
    if (!(arrivals->memory = calloc((size_t)(llabs(reach) + true_extent) + 1, 1)))
        return entry_fail(*comm, MPI_ERR_NO_MEM);
    arrivals->first = (char *)((uintptr_t)arrivals->memory - (uintptr_t)(true_lower + (reach < 0 ? reach : 0)));
    arrivals->block_extent = count * extent;
    return MPI_SUCCESS;
}

/* From the last source back, since MPI_Reduce_local puts its input on the left. */
static int arrivals_fold(struct arrivals *arrivals, int error, void *result, int count, MPI_Datatype type, MPI_Op op)
{
    char *total = NULL;
    for (int slot = arrivals->neighbours->in_count - 1; slot >= 0 && error == MPI_SUCCESS && count > 0; slot--) {
        char *block = (char *)((uintptr_t)arrivals->first + (uintptr_t)(slot * arrivals->block_extent));
        if (arrivals->neighbours->sources[slot] == MPI_PROC_NULL)
            continue;
        if (total)
            error = PMPI_Reduce_local(block, total, count, type, op);
        else
            total = block;
    }
    if (total && error == MPI_SUCCESS)
        bytes_copy_typed(total, result, count, type);
    free(arrivals->memory);
    return error;
}

int splace_neighbor_reduce(const void *sendbuf, void *recvbuf, int count, MPI_Datatype type, MPI_Op op, MPI_Comm comm)
{
    struct arrivals arrivals;
    int error = arrivals_create(&arrivals, &comm, count, type);
    if (error != MPI_SUCCESS)
        return error;
    error = MPI_Neighbor_allgather(sendbuf == MPI_IN_PLACE ? recvbuf : sendbuf, count, type, arrivals.first, count,
                                   type, comm);
    return arrivals_fold(&arrivals, error, recvbuf, count, type, op);
}

int splace_neighbor_reducev(const void *sendbuf, const int sendcounts[], const int displs[], void *recvbuf,
                            int recvcount, MPI_Datatype type, MPI_Op op, MPI_Comm comm)
{
    struct arrivals arrivals;
    int error = arrivals_create(&arrivals, &comm, recvcount, type);
    if (error != MPI_SUCCESS)
        return error;
    int sources = arrivals.neighbours->in_count, *counts = memory_zeroed(2 * (size_t)sources, sizeof *counts);
    for (int slot = 0; slot < sources; slot++) {
        counts[slot] = recvcount;
        counts[sources + slot] = slot * recvcount;
    }
    error =
        MPI_Neighbor_alltoallv(sendbuf, sendcounts, displs, type, arrivals.first, counts, counts + sources, type, comm);
    free(counts);
    return arrivals_fold(&arrivals, error, recvbuf, recvcount, type, op);
}
