#include <stdlib.h>

#include "base/memory.h"
#include "core/summary.h"
#include "reorder/location.h"
#include "reorder/move.h"
#include "reorder/reorder.h"

static void grid_tile(struct move *move, const struct grid *grid)
{
    struct location *locations = locations_gather(move->comm);
    int *ranks = memory_zeroed((size_t)move->size, sizeof *ranks);
    struct tiling tiling = tiling_find(grid, move->size, locations, ranks);
    int rank = ranks[move->rank];
    free(locations);
    free(ranks);
    if (tiling.outcome != TILING_BETTER) {
        move_refuse(move, tiling.outcome == TILING_UNEVEN ? "its nodes have different numbers of ranks"
                                                          : "tiles would be no better than the order it has");
        return;
    }
    if (move->rank == 0)
        summary_note("%s was reordered: %lld neighbour pairs cross %s, down from %lld", move->name.data,
                     tiling.crossing_after,
                     tiling.level == LEVEL_SOCKET ? "sockets" : tiling.level == LEVEL_NODE ? "nodes" : "switches",
                     tiling.crossing_before);
    MPI_Comm permuted, tiled;
    PMPI_Comm_split(move->comm, 0, rank, &permuted);
    PMPI_Cart_create(permuted, grid->dimensions, grid->dims, grid->periods, 0, &tiled);
    move_replace(move, &permuted, tiled);
}

int reorder_cart_create(MPI_Comm old, int dimensions, const int dims[], const int periods[], int reorder,
                        MPI_Comm *made)
{
    int result = PMPI_Cart_create(old, dimensions, dims, periods, move_library_flag(reorder), made);
    if (result != MPI_SUCCESS || *made == MPI_COMM_NULL)
        return result;
    struct move move = {.comm = *made};
    text_add(&move.name, "a ");
    for (int axis = 0; axis < dimensions; axis++)
        text_add(&move.name, "%d%s", dims[axis], axis + 1 < dimensions ? "x" : " ");
    text_add(&move.name, "grid");
    if (move_is_allowed(&move, reorder))
        grid_tile(&move, &(struct grid){dimensions, dims, periods});
    *made = move_finish(&move, reorder);
    return result;
}
