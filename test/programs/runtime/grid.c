/* Makes a grid, checks it, and prints the grid rank of each world rank, or -1.
 *
 *   grid REORDER PERIODIC [LENGTH...]
 */
#include "check.h"

static void grid_check(MPI_Comm grid, int dimensions, const int *dims)
{
    int rank = rank_in(grid), coordinates[8], source, target, heard;
    MPI_Cart_coords(grid, rank, dimensions, coordinates);
    for (int axis = dimensions - 1, rest = rank; axis >= 0; rest /= dims[axis--]) {
        CHECK(coordinates[axis] == rest % dims[axis]);
        MPI_Cart_shift(grid, axis, 1, &source, &target);
        heard = MPI_PROC_NULL;
        MPI_Sendrecv(&rank, 1, MPI_INT, target, 0, &heard, 1, MPI_INT, source, 0, grid, MPI_STATUS_IGNORE);
        CHECK(heard == source);
    }
}

int main(int argc, char **argv)
{
    int dimensions = argc - 3, dims[8], periods[8];
    MPI_Comm grid;
    MPI_Init(&argc, &argv);
    for (int axis = 0; axis < dimensions; axis++) {
        dims[axis] = atoi(argv[3 + axis]);
        periods[axis] = atoi(argv[2]);
    }
    MPI_Cart_create(MPI_COMM_WORLD, dimensions, dims, periods, atoi(argv[1]), &grid);
    if (grid != MPI_COMM_NULL)
        grid_check(grid, dimensions, dims);
    values_print("grid", grid == MPI_COMM_NULL ? -1 : rank_in(grid));
    MPI_Finalize();
    return 0;
}
