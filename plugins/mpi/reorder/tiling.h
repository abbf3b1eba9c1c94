#ifndef SPLACE_TILING_H
#define SPLACE_TILING_H

#include <stdbool.h>

enum level { LEVEL_SOCKET, LEVEL_NODE, LEVEL_LEAF, LEVELS = LEVEL_LEAF + 3 };

/* Two processes share a group if their numbers agree at its level and at all above. */
struct location {
    int group[LEVELS];
};

struct grid {
    int dimensions;
    const int *dims, *periods;
};

enum tiling_outcome { TILING_BETTER, TILING_NO_BETTER, TILING_UNEVEN, TILING_NO_MEMORY };

struct tiling {
    enum tiling_outcome outcome;
    /* The level at which the two orders first differ, and the ordered pairs of neighbours that leave its groups. */
    enum level level;
    long long crossing_before, crossing_after;
};

/* Fills "ranks" with the grid rank for each of "size" processes, which must fill the grid. The ranks are to be used
 * only if the outcome is TILING_BETTER. It overwrites "locations".
 */
struct tiling tiling_find(const struct grid *grid, int size, struct location *locations, int *ranks);

#endif
