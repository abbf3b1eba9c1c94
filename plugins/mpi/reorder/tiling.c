/* Nodecart (Gropp, 2018): each node owns one box of the grid. We repeat the split above the nodes for switches and
 * below them for sockets, break ties towards the shortest side of the box, and keep an order that is no worse.
 */
#include "reorder/tiling.h"

#include <stdlib.h>
#include <string.h>

#include "base/table.h"

/* Off-node traffic costs most. */
static const enum level BY_COST[LEVELS] = {LEVEL_NODE, LEVEL_LEAF, LEVEL_LEAF + 1, LEVEL_LEAF + 2, LEVEL_SOCKET};

struct process {
    struct location location;
    int rank;
};

/* Names each group by its lowest rank, which makes names unique across groups and keeps the order they came in. */
static bool groups_rename(int size, struct location *locations)
{
    for (int level = LEVELS - 1; level >= 0; level--) {
        struct table firsts = {0};
        int rank = 0;
        for (; rank < size; rank++) {
            int *group = locations[rank].group;
            uint64_t key = (uint64_t)(level + 1 < LEVELS ? group[level + 1] : 0) << 32 | (uint32_t)group[level];
            const struct location *first = table_try_add(&firsts, key, &locations[rank]);
            if (!first)
                break;
            group[level] = (int)(first - locations);
        }
        table_clear(&firsts, NULL);
        if (rank < size)
            return false;
    }
    return true;
}

/* The processes in each group of a level, or 0 if the groups differ. "counts" is room for a number for each process. */
static int group_size(int size, const struct location *locations, int level, int *counts)
{
    memset(counts, 0, (size_t)size * sizeof *counts);
    for (int rank = 0; rank < size; rank++)
        counts[locations[rank].group[level]]++;
    int common = counts[0];
    for (int group = 0; group < size; group++)
        if (counts[group] != 0 && counts[group] != common)
            common = 0;
    return common;
}

static int process_compare(const void *first, const void *second)
{
    const struct process *a = first, *b = second;
    for (int level = LEVELS - 1; level >= 0; level--)
        if (a->location.group[level] != b->location.group[level])
            return a->location.group[level] - b->location.group[level];
    return a->rank - b->rank;
}

static int largest_prime_factor(int value)
{
    for (int factor = 2; factor <= value / factor;)
        if (value % factor == 0)
            value /= factor;
        else
            factor++;
    return value;
}

/* Cuts a box of "volume" cells from "rest", giving each prime factor to the longest dimension that it divides. */
static void box_cut(int dimensions, int volume, int *rest, int *box)
{
    for (int axis = 0; axis < dimensions; axis++)
        box[axis] = 1;
    for (int factor; volume > 1; volume /= factor) {
        int best = -1;
        factor = largest_prime_factor(volume);
        for (int axis = 0; axis < dimensions; axis++)
            if (rest[axis] % factor == 0 &&
                (best < 0 || rest[axis] > rest[best] || (rest[axis] == rest[best] && box[axis] < box[best])))
                best = axis;
        box[best] *= factor;
        rest[best] /= factor;
    }
}

/* Row "level" of "boxes" is the shape of one of its groups, in groups of the level below. The last row is the grid. */
static void boxes_choose(const struct grid *grid, const int group_sizes[LEVELS], int *boxes)
{
    int count = grid->dimensions, *rest = boxes + LEVELS * count, inner = 1;
    for (int axis = 0; axis < count; axis++)
        rest[axis] = grid->dims[axis];
    for (int level = LEVEL_NODE; level < LEVELS; level++) {
        int outer = group_sizes[level];
        box_cut(count, outer ? outer / inner : 1, rest, boxes + level * count);
        inner = outer ? outer : inner;
    }
    int socket = group_sizes[LEVEL_SOCKET];
    box_cut(count, socket ? socket : 1, boxes + LEVEL_NODE * count, boxes);
}

static int rank_of_seat(const struct grid *grid, const int *boxes, int seat, int *steps)
{
    int rank = 0, count = grid->dimensions;
    for (int axis = count - 1, stride = 1; axis >= 0; stride *= grid->dims[axis--])
        steps[axis] = stride;
    for (const int *box = boxes; box <= boxes + LEVELS * count; box += count) {
        for (int axis = count - 1; axis >= 0; seat /= box[axis--]) {
            rank += seat % box[axis] * steps[axis];
            steps[axis] *= box[axis];
        }
    }
    return rank;
}

/* "player" is the process at each rank of the grid, or NULL for the order as it is. */
static long long crossings_count(const struct grid *grid, int size, const struct location *locations, const int *player,
                                 int level)
{
    long long crossings = 0;
    for (int axis = grid->dimensions - 1, stride = 1; axis >= 0; stride *= grid->dims[axis--]) {
        for (int rank = 0, last = grid->dims[axis] - 1; rank < size; rank++) {
            int next =
                rank / stride % (last + 1) < last ? rank + stride : grid->periods[axis] ? rank - last * stride : rank;
            crossings += locations[player ? player[rank] : rank].group[level] !=
                         locations[player ? player[next] : next].group[level];
        }
    }
    return 2 * crossings;
}

static struct tiling orders_compare(const struct grid *grid, int size, const struct location *locations,
                                    const int *player)
{
    for (int index = 0; index < LEVELS; index++) {
        long long before = crossings_count(grid, size, locations, NULL, BY_COST[index]);
        long long after = crossings_count(grid, size, locations, player, BY_COST[index]);
        if (before != after)
            return (struct tiling){after < before ? TILING_BETTER : TILING_NO_BETTER, BY_COST[index], before, after};
    }
    return (struct tiling){.outcome = TILING_NO_BETTER};
}

/* "numbers" has room for one for each process, and LEVELS + 2 for each dimension. */
static struct tiling seats_tile(const struct grid *grid, int size, const struct location *locations, int *ranks,
                                struct process *seats, int *numbers)
{
    int group_sizes[LEVELS], *player = numbers, *steps = player + size, *boxes = steps + grid->dimensions;
    for (int level = 0; level < LEVELS; level++)
        group_sizes[level] = group_size(size, locations, level, numbers);
    if (group_sizes[LEVEL_NODE] == 0)
        return (struct tiling){.outcome = TILING_UNEVEN};
    boxes_choose(grid, group_sizes, boxes);
    for (int rank = 0; rank < size; rank++)
        seats[rank] = (struct process){locations[rank], rank};
    qsort(seats, (size_t)size, sizeof *seats, process_compare);
    for (int seat = 0; seat < size; seat++) {
        ranks[seats[seat].rank] = rank_of_seat(grid, boxes, seat, steps);
        player[ranks[seats[seat].rank]] = seats[seat].rank;
    }
    return orders_compare(grid, size, locations, player);
}

struct tiling tiling_find(const struct grid *grid, int size, struct location *locations, int *ranks)
{
    if (size == 1)
        return (struct tiling){.outcome = TILING_NO_BETTER};
    struct process *seats = calloc((size_t)size, sizeof *seats);
    int *numbers = calloc((size_t)size + (LEVELS + 2) * (size_t)grid->dimensions, sizeof *numbers);
    struct tiling tiling = {.outcome = TILING_NO_MEMORY};
    if (seats && numbers && groups_rename(size, locations))
        tiling = seats_tile(grid, size, locations, ranks, seats, numbers);
    free(seats);
    free(numbers);
    return tiling;
}
