/* One exchange for SimGrid to time. Prints the slowest rank's microseconds.
 *
 *   exchange halo SIDE BYTES       six neighbours on a periodic SIDE^3 grid
 *   exchange columns SIDE BYTES    MPI_Alltoall within each column of a SIDE^2 grid
 */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void halo_exchange(int rank, int side, int bytes, char *buffer)
{
    MPI_Request requests[12];
    int count = 0;
    for (int stride = 1; stride <= side * side; stride *= side) {
        int position = rank / stride % side;
        for (int step = -1; step <= 1; step += 2) {
            int peer = rank + ((position + step + side) % side - position) * stride;
            MPI_Irecv(buffer, bytes, MPI_BYTE, peer, 0, MPI_COMM_WORLD, &requests[count++]);
            MPI_Isend(buffer + bytes, bytes, MPI_BYTE, peer, 0, MPI_COMM_WORLD, &requests[count++]);
        }
    }
    MPI_Waitall(count, requests, MPI_STATUSES_IGNORE);
}

int main(int argc, char **argv)
{
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    int is_halo = strcmp(argv[1], "halo") == 0, side = atoi(argv[2]), bytes = atoi(argv[3]);
    /* Only the sizes matter, so all ranks share one buffer. */
    char *buffer = SMPI_SHARED_MALLOC(2 * (size_t)side * (size_t)bytes);
    MPI_Comm column = MPI_COMM_NULL;
    if (!is_halo)
        MPI_Comm_split(MPI_COMM_WORLD, rank % side, rank, &column);

    MPI_Barrier(MPI_COMM_WORLD);
    double seconds = -MPI_Wtime(), slowest;
    if (is_halo)
        halo_exchange(rank, side, bytes, buffer);
    else
        MPI_Alltoall(buffer, bytes, MPI_BYTE, buffer + (size_t)side * (size_t)bytes, bytes, MPI_BYTE, column);
    seconds += MPI_Wtime();

    MPI_Reduce(&seconds, &slowest, 1, MPI_DOUBLE, MPI_MAX, 0, MPI_COMM_WORLD);
    if (rank == 0)
        printf("%.0f\n", slowest * 1e6);
    SMPI_SHARED_FREE(buffer);
    MPI_Finalize();
    return 0;
}
