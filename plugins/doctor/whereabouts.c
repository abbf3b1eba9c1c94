/* For `splace doctor`: each rank prints its number, its node, its CPUs and the lowest rank that MPI says shares its memory. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, leader;
    MPI_Comm node;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, rank, MPI_INFO_NULL, &node);
    MPI_Allreduce(&rank, &leader, 1, MPI_INT, MPI_MIN, node);
    MPI_Comm_free(&node);

    /* Read after MPI_Init, in which some libraries bind the rank anew. */
    char line[4096], cpus[4096] = "-";
    FILE *status = fopen("/proc/self/status", "r");
    while (status && fgets(line, sizeof line, status) && sscanf(line, "Cpus_allowed_list: %4095s", cpus) != 1)
        continue;
    const char *host = getenv("SLURMD_NODENAME");
    printf("splace-doctor %d %s %s %d\n", rank, host ? host : "-", cpus, leader);
    return MPI_Finalize();
}
