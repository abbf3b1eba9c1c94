/* Cuts a reordered 2x3x4 grid into planes and lines, and checks the ranks in them. */
#include "check.h"

int main(int argc, char **argv)
{
    MPI_Comm grid, plane, line;
    int coordinates[3];
    MPI_Init(&argc, &argv);
    MPI_Cart_create(MPI_COMM_WORLD, 3, (int[]){2, 3, 4}, (int[]){0, 0, 0}, 1, &grid);
    MPI_Cart_coords(grid, rank_in(grid), 3, coordinates);
    MPI_Cart_sub(grid, (int[]){1, 0, 1}, &plane);
    MPI_Cart_sub(grid, (int[]){0, 0, 1}, &line);
    CHECK(rank_in(plane) == 4 * coordinates[0] + coordinates[2] && rank_in(line) == coordinates[2]);
    MPI_Finalize();
    return 0;
}
