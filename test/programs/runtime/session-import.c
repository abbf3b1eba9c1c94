/* Imports MPI_Session_init and never calls it, as mpi4py 4 does. The import is weak, so older MPIs run this too. */
#include "check.h"

extern int session_init() __asm__("MPI_Session_init") __attribute__((weak));

int main(int argc, char **argv)
{
    if (argc > 1 && session_init)
        return session_init();
    MPI_Init(&argc, &argv);
    int value = rank_in(MPI_COMM_WORLD);
    int process = atoi(getenv("PMI_RANK") ? getenv("PMI_RANK") : getenv("OMPI_COMM_WORLD_RANK"));
    MPI_Bcast(&value, 1, MPI_INT, 3, MPI_COMM_WORLD);
    CHECK(value == 3);
    values_print("processes", process);
    MPI_Finalize();
    return 0;
}
