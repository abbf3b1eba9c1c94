#include <stdlib.h>

#include "base/hash.h"
#include "core/runtime.h"
#include "core/scope.h"
#include "core/summary.h"
#include "reorder/location.h"
#include "reorder/move.h"
#include "reorder/reorder.h"

struct tiled_grid {
    bool is_set;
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

/* Where MPI_Cart_map finds the latest grid that was tiled on a communicator. NULL if memory runs out. */
static struct tiled_grid *memo_reserve(MPI_Comm old)
{
    struct scope *scope = scope_try_comm(old);
    if (!scope)
        return NULL;
    struct scope_part *part = &scope->parts[SCOPE_TILED_GRID];
    if (!part->value)
        *part = (struct scope_part){calloc(1, sizeof(struct tiled_grid)), free};
    return part->value;
}

/* Collective. Returns this process's rank in the tiled grid, or -1 in all processes if the move has been refused. */
static int tiled_rank_find(const struct move *move, const struct grid *grid, struct tiling *tiling)
{
    struct location *locations = calloc((size_t)move->size, sizeof *locations);
    int *ranks = calloc((size_t)move->size, sizeof *ranks), rank = -1;
    if (move_has_memory(move, locations && ranks) && locations_gather(move, locations)) {
        *tiling = tiling_find(grid, move->size, locations, ranks);
        bool is_known = move_has_memory(move, tiling->outcome != TILING_NO_MEMORY);
        if (is_known && tiling->outcome == TILING_BETTER)
            rank = ranks[move->rank];
        else if (is_known)
            move_refuse(move, tiling->outcome == TILING_UNEVEN ? CAUSE_UNEVEN_NODES : CAUSE_TILES_NO_BETTER);
    }
    free(locations);
    free(ranks);
    return rank;
}

static void grid_tile(struct move *move, MPI_Comm old, const struct grid *grid)
{
    struct tiling tiling = {0};
    int rank = tiled_rank_find(move, grid, &tiling);
    if (rank < 0)
        return;
    MPI_Comm permuted, tiled;
    struct tiled_grid *memo = memo_reserve(old);
    if (!move_has_memory(move, memo != NULL) || !move_permute(move, rank, &permuted))
        return;
    int result = PMPI_Cart_create(permuted, grid->dimensions, grid->dims, grid->periods, 0, &tiled);
    if (!move_replace(move, &permuted, result, &tiled))
        return;
    *memo = (struct tiled_grid){true, shape_of(grid), rank};
    const char *level = tiling.level == LEVEL_SOCKET ? "sockets" : tiling.level == LEVEL_NODE ? "nodes" : "switches";
    if (move->rank == 0)
        summary_note(FIELDS(EVENT_GRID_TILED, move_shape(move), level, NUMBER_FIELD(tiling.crossing_before),
                            NUMBER_FIELD(tiling.crossing_after)));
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
    const struct scope *scope = scope_try_comm(old);
    const struct tiled_grid *tiled = scope ? scope->parts[SCOPE_TILED_GRID].value : NULL;
    if (tiled && tiled->is_set && tiled->shape == shape_of(&(struct grid){dimensions, dims, periods}))
        *rank = tiled->rank;
    move_note_map();
    return result;
}
