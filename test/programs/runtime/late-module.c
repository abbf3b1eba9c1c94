/* Usage: late-module MODULE, where the module is this file built with -DMODULE.
 * Code that is opened after MPI_Init must see the same world as the program. Prints each rank's number in the launcher.
 */
#include <dlfcn.h>

#include "check.h"

#ifdef MODULE
int module_rank(void)
{
    return rank_in(MPI_COMM_WORLD);
}
#else
static int (*volatile rank_function)(MPI_Comm, int *) = MPI_Comm_rank;

int main(int argc, char **argv)
{
    int rank;
    MPI_Init(&argc, &argv);
    void *module = dlopen(argv[1], RTLD_NOW);
    CHECK(module);
    rank_function(MPI_COMM_WORLD, &rank);
    CHECK(rank == rank_in(MPI_COMM_WORLD) && rank == ((int (*)(void))dlsym(module, "module_rank"))());
    values_print("processes", atoi(getenv("SLURM_PROCID")));
    MPI_Finalize();
    return 0;
}
#endif
