/* Runs the tiler without MPI. It reads the number of dimensions, a length and a period for each, and then a socket, a
 * node and a leaf for each process. It prints the outcome, and the grid rank of each process.
 */
#include <stdio.h>
#include <stdlib.h>

#include "reorder/tiling.h"

static int number_read(void)
{
    int number;
    if (scanf("%d", &number) != 1)
        exit(1);
    return number;
}

int main(void)
{
    int dimensions = number_read(), dims[8], periods[8], size = 1;
    for (int axis = 0; axis < dimensions; axis++) {
        size *= dims[axis] = number_read();
        periods[axis] = number_read();
    }
    struct location *locations = calloc((size_t)size, sizeof *locations);
    int *ranks = calloc((size_t)size, sizeof *ranks);
    for (int process = 0; process < size; process++)
        for (int level = LEVEL_SOCKET; level <= LEVEL_LEAF; level++)
            locations[process].group[level] = number_read();
    printf("%d", tiling_find(&(struct grid){dimensions, dims, periods}, size, locations, ranks).outcome);
    for (int process = 0; process < size; process++)
        printf(" %d", ranks[process]);
    free(locations);
    free(ranks);
    return 0;
}
