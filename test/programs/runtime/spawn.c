/* Spawns a copy of itself, sends it a byte, and makes a grid with it. */
#include "check.h"

int main(int argc, char **argv)
{
    MPI_Comm other, merged, grid;
    char byte = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_get_parent(&other);
    int is_child = other != MPI_COMM_NULL;
    if (!is_child)
        MPI_Comm_spawn(argv[0], MPI_ARGV_NULL, 1, MPI_INFO_NULL, 0, MPI_COMM_WORLD, &other, MPI_ERRCODES_IGNORE);
    if (is_child)
        MPI_Recv(&byte, 1, MPI_CHAR, 0, 0, other, MPI_STATUS_IGNORE);
    else if (rank_in(other) == 0)
        MPI_Send(&byte, 1, MPI_CHAR, 0, 0, other);
    MPI_Intercomm_merge(other, is_child, &merged);
    MPI_Cart_create(merged, 1, (int[]){size_of(merged)}, (int[]){0}, 1, &grid);
    MPI_Bcast(&byte, 1, MPI_CHAR, 0, grid);
    MPI_Comm_free(&grid);
    MPI_Comm_free(&merged);
    MPI_Comm_disconnect(&other);
    MPI_Finalize();
    return 0;
}
