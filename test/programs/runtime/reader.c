/* The rank that the argument names reads a line. */
#include "check.h"

int main(int argc, char **argv)
{
    char line[64];
    MPI_Init(&argc, &argv);
    if (rank_in(MPI_COMM_WORLD) == atoi(argv[1]) && fgets(line, sizeof line, stdin))
        printf("rank %d read %s", rank_in(MPI_COMM_WORLD), line);
    MPI_Finalize();
    return 0;
}
