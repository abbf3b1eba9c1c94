#include <stdlib.h>

#include "base/hash.h"
#include "base/memory.h"
#include "core/runtime.h"
#include "core/scope.h"
#include "core/summary.h"
#include "reorder/location.h"
#include "reorder/move.h"
#include "reorder/reorder.h"

struct tiled_grid {
    uint64_t shape;
    int rank;
};

static uint64_t shape_of(const struct grid *grid)
{
    uint64_t shape = 0;
    for (int axis = 0; axis < grid->dimensions; axis++)
        shape = hash_wide(shape, 2 * (uint64_t)grid->dims[axis] + (grid->periods[axis] != 0));
    return shape;
}

static void grid_remember(MPI_Comm old, const struct grid *grid, int rank)
{
    struct scope_part *part = &scope_of_comm(old)->parts[SCOPE_TILED_GRID];
    *part = (struct scope_part){memory_resize(part->value, 1, sizeof(struct tiled_grid)), free};
    *(struct tiled_grid *)part->value = (struct tiled_grid){shape_of(grid), rank};
}

static void grid_tile(struct move *move, MPI_Comm old, const struct grid *grid)
{
    struct location *locations = locations_gather(move->comm);
    int *ranks = memory_zeroed((size_t)move->size, sizeof *ranks);
    struct tiling tiling = tiling_find(grid, move->size, locations, ranks);
    int rank = ranks[move->rank];
    free(locations);
    free(ranks);
    if (tiling.outcome != TILING_BETTER) {
        move_refuse(move, tiling.outcome == TILING_UNEVEN ? CAUSE_UNEVEN_NODES : CAUSE_TILES_NO_BETTER);
        return;
    }
    const char *level = tiling.level == LEVEL_SOCKET ? "sockets" : tiling.level == LEVEL_NODE ? "nodes" : "switches";
    if (move->rank == 0)
        summary_note(FIELDS(EVENT_GRID_TILED, move->shape.data, level, NUMBER_FIELD(tiling.crossing_before),
                            NUMBER_FIELD(tiling.crossing_after)));
    MPI_Comm permuted, tiled;
    PMPI_Comm_split(move->comm, 0, rank, &permuted);
    PMPI_Cart_create(permuted, grid->dimensions, grid->dims, grid->periods, 0, &tiled);
    move_replace(move, &permuted, tiled);
    grid_remember(old, grid, rank);
}

int reorder_cart_create(MPI_Comm old, int dimensions, const int dims[], const int periods[], int reorder,
                        MPI_Comm *made)
{
    int result = PMPI_Cart_create(old, dimensions, dims, periods, move_library_flag(reorder), made);
    if (result != MPI_SUCCESS || *made == MPI_COMM_NULL)
        return result;
    struct move move = {.comm = *made, .kept_event = EVENT_GRID_KEPT, .shape.may_fail = true};
    /* A grid without dimensions has an empty field, not a missing one. */
    text_add(&move.shape, "%s", "");
    for (int axis = 0; axis < dimensions; axis++)
        text_add(&move.shape, "%s%d", axis > 0 ? "x" : "", dims[axis]);
    if (move_is_allowed(&move, reorder))
        grid_tile(&move, old, &(struct grid){dimensions, dims, periods});
    *made = move_finish(&move, reorder);
    return result;
}

int reorder_cart_map(MPI_Comm old, int dimensions, const int dims[], const int periods[], int *rank)
{
    int result = PMPI_Cart_map(old, dimensions, dims, periods, rank);
    if (result != MPI_SUCCESS || !runtime.reorders || *rank == MPI_UNDEFINED)
        return result;
    const struct tiled_grid *tiled = scope_of_comm(old)->parts[SCOPE_TILED_GRID].value;
    if (tiled && tiled->shape == shape_of(&(struct grid){dimensions, dims, periods}))
        *rank = tiled->rank;
    move_note_map();
    return result;
}
