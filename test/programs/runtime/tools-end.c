/* Ends MPI's tool interface before MPI itself. */
#include <mpi.h>

int main(int argc, char **argv)
{
    int level;
    MPI_T_init_thread(MPI_THREAD_SINGLE, &level);
    MPI_Init(&argc, &argv);
    MPI_T_finalize();
    return MPI_Finalize();
}
