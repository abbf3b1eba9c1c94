#include "pack/arrays.h"

#include <mpi.h>

/* Turn 0 has the dimension whose elements lie side by side. */
static int64_t dimension_at(int64_t turn, int64_t dimensions, int64_t order)
{
    return order == MPI_ORDER_C ? dimensions - 1 - turn : turn;
}

struct layout *subarray_lay_out(const int64_t *numbers, struct layout *element, int64_t extent)
{
    int64_t dimensions = numbers[0];
    const int64_t *sizes = numbers + 1, *subsizes = sizes + dimensions, *starts = subsizes + dimensions;
    for (int64_t turn = 0; turn < dimensions; turn++) {
        int64_t dimension = dimension_at(turn, dimensions, starts[dimensions]);
        element = layout_repeat(starts[dimension] * extent, subsizes[dimension], extent, element);
        extent *= sizes[dimension];
    }
    return element;
}

/* Every distribution deals blocks of some length to the processes in turn. */
static int64_t dealt_length(int64_t distribution, int64_t argument, int64_t size, int64_t processes)
{
    if (distribution != MPI_DISTRIBUTE_NONE && argument != MPI_DISTRIBUTE_DFLT_DARG)
        return argument;
    return distribution == MPI_DISTRIBUTE_CYCLIC ? 1 : (size + processes - 1) / processes;
}

/* Blocks of "length" elements from "first" on, one in every "period", as far as "size". */
static struct layout *blocks_deal(int64_t first, int64_t length, int64_t period, int64_t size, struct layout *element,
                                  int64_t extent)
{
    int64_t whole = first + length > size ? 0 : (size - first - length) / period + 1, rest = first + whole * period;
    struct layout *layout = layout_create(), *block = layout_create();
    layout_add(block, 0, whole > 0 ? length : 0, extent, element);
    layout_add(layout, first * extent, whole, period * extent, block);
    layout_add(layout, rest * extent, size - rest, extent, element);
    layout_release(block);
    layout_release(element);
    return layout;
}

/* The grid of processes is in C's order, whatever the array's. */
static int64_t coordinate_of(int64_t rank, const int64_t *grid, int64_t dimensions, int64_t dimension)
{
    for (int64_t later = dimension + 1; later < dimensions; later++)
        rank /= grid[later];
    return rank % grid[dimension];
}

struct layout *darray_lay_out(const int64_t *numbers, struct layout *element, int64_t extent)
{
    int64_t rank = numbers[1], dimensions = numbers[2];
    const int64_t *sizes = numbers + 3, *distributions = sizes + dimensions, *arguments = distributions + dimensions;
    const int64_t *grid = arguments + dimensions;
    for (int64_t turn = 0; turn < dimensions; turn++) {
        int64_t at = dimension_at(turn, dimensions, grid[dimensions]);
        /* The libraries disagree on a dimension that is not distributed and yet has several processes. */
        if (distributions[at] == MPI_DISTRIBUTE_NONE && grid[at] > 1) {
            layout_release(element);
            return NULL;
        }
        int64_t length = dealt_length(distributions[at], arguments[at], sizes[at], grid[at]);
        int64_t first = coordinate_of(rank, grid, dimensions, at) * length;
        element = blocks_deal(first, length, length * grid[at], sizes[at], element, extent);
        extent *= sizes[at];
    }
    return element;
}
