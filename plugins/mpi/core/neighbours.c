#include "core/neighbours.h"

#include <stdlib.h>

#include "base/memory.h"

struct neighbours *neighbours_try_create(int kind, int in_count, int out_count)
{
    size_t numbers = 2 * ((size_t)in_count + (size_t)out_count) + 1;
    struct neighbours *made = calloc(1, sizeof *made + numbers * sizeof(int));
    if (!made)
        return NULL;
    *made = (struct neighbours){.kind = kind, .in_count = in_count, .out_count = out_count};
    made->sources = made->lists;
    made->source_weights = made->sources + in_count;
    made->targets = made->source_weights + in_count;
    made->target_weights = made->targets + out_count;
    return made;
}

struct neighbours *neighbours_create(int kind, int in_count, int out_count)
{
    return memory_checked(neighbours_try_create(kind, in_count, out_count));
}

static struct neighbours *cartesian_query(MPI_Comm comm)
{
    int dimensions;
    PMPI_Cartdim_get(comm, &dimensions);
    struct neighbours *found = neighbours_try_create(MPI_CART, 2 * dimensions, 2 * dimensions);
    for (int axis = 0; found && axis < dimensions; axis++)
        PMPI_Cart_shift(comm, axis, 1, &found->targets[2 * axis], &found->targets[2 * axis + 1]);
    return found;
}

static struct neighbours *graph_query(MPI_Comm comm)
{
    int rank, count;
    PMPI_Comm_rank(comm, &rank);
    PMPI_Graph_neighbors_count(comm, rank, &count);
    struct neighbours *found = neighbours_try_create(MPI_GRAPH, count, count);
    if (found)
        PMPI_Graph_neighbors(comm, rank, count, found->targets);
    return found;
}

static struct neighbours *distributed_query(MPI_Comm comm)
{
    int in_count, out_count, is_weighted;
    PMPI_Dist_graph_neighbors_count(comm, &in_count, &out_count, &is_weighted);
    struct neighbours *found = neighbours_try_create(MPI_DIST_GRAPH, in_count, out_count);
    if (!found)
        return NULL;
    found->is_weighted = is_weighted;
    PMPI_Dist_graph_neighbors(comm, in_count, found->sources, is_weighted ? found->source_weights : MPI_UNWEIGHTED,
                              out_count, found->targets, is_weighted ? found->target_weights : MPI_UNWEIGHTED);
    return found;
}

static int kind_of(MPI_Comm comm)
{
    int kind = MPI_UNDEFINED;
    /* SimGrid has grids, but ends the simulation at the usual question. */
#ifdef SMPI_H
    int dimensions;
    if (PMPI_Cartdim_get(comm, &dimensions) == MPI_SUCCESS)
        return MPI_CART;
#endif
    PMPI_Topo_test(comm, &kind);
    return kind;
}

struct neighbours *neighbours_query(MPI_Comm comm)
{
    int kind = kind_of(comm);
    if (kind == MPI_UNDEFINED)
        return neighbours_try_create(kind, 0, 0);
    if (kind == MPI_DIST_GRAPH)
        return distributed_query(comm);
    struct neighbours *found = kind == MPI_CART ? cartesian_query(comm) : graph_query(comm);
    for (int slot = 0; found && slot < found->out_count; slot++)
        found->sources[slot] = found->targets[slot];
    return found;
}

void neighbours_free(void *neighbours)
{
    free(neighbours);
}
