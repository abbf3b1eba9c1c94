/* Times calls of one collective on doubles, after one that makes the connections, and checks the last result.
 *
 *   collective allreduce|alltoall BYTES CALLS
 */
#include <mpi.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    bool reduces = strcmp(argv[1], "allreduce") == 0;
    int count = atoi(argv[2]) / (int)sizeof(double), calls = atoi(argv[3]), length = reduces ? count : count * size;
    double *out = malloc((size_t)length * sizeof *out), *in = malloc((size_t)length * sizeof *in), began = 0;
    for (int index = 0; index < length; index++)
        out[index] = rank;
    for (int call = 0; call <= calls; call++) {
        if (call == 1) {
            MPI_Barrier(MPI_COMM_WORLD);
            began = MPI_Wtime();
        }
        if (reduces)
            MPI_Allreduce(out, in, count, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
        else
            MPI_Alltoall(out, count, MPI_DOUBLE, in, count, MPI_DOUBLE, MPI_COMM_WORLD);
    }
    MPI_Barrier(MPI_COMM_WORLD);
    if (rank == 0)
        printf("%.3f seconds\n", MPI_Wtime() - began);
    for (int index = 0; index < length; index++)
        if (in[index] != (reduces ? size * (size - 1) / 2 : index / count))
            MPI_Abort(MPI_COMM_WORLD, 1);
    MPI_Finalize();
    return 0;
}
