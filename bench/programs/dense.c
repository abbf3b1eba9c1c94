/* Calls a dense collective some times in SimGrid, and times the last call.
 *
 *   dense bcast|gather|scatter|allgather|alltoall BYTES CALLS
 */
#include "simulated.h"

static void collective_call(const char *name, char *out, char *in, int bytes)
{
    if (strcmp(name, "bcast") == 0)
        MPI_Bcast(in, bytes, MPI_BYTE, 0, MPI_COMM_WORLD);
    else if (strcmp(name, "gather") == 0)
        MPI_Gather(out, bytes, MPI_BYTE, in, bytes, MPI_BYTE, 0, MPI_COMM_WORLD);
    else if (strcmp(name, "scatter") == 0)
        MPI_Scatter(out, bytes, MPI_BYTE, in, bytes, MPI_BYTE, 0, MPI_COMM_WORLD);
    else if (strcmp(name, "allgather") == 0)
        MPI_Allgather(out, bytes, MPI_BYTE, in, bytes, MPI_BYTE, MPI_COMM_WORLD);
    else
        MPI_Alltoall(out, bytes, MPI_BYTE, in, bytes, MPI_BYTE, MPI_COMM_WORLD);
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    char *out = buffer_share((size_t)1 << 29), *in = out + (1 << 28);
    for (int call = 1; call < atoi(argv[3]); call++)
        collective_call(argv[1], out, in, atoi(argv[2]));
    double start = clock_start();
    collective_call(argv[1], out, in, atoi(argv[2]));
    clock_stop(start);
    MPI_Finalize();
    return 0;
}
