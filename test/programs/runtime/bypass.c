/* Asks for its rank both through the wrappers and past them. With an argument it also starts MPI past them. */
#include "check.h"

int main(int argc, char **argv)
{
    int direct;
    (argc > 1 ? PMPI_Init : MPI_Init)(&argc, &argv);
    PMPI_Comm_rank(MPI_COMM_WORLD, &direct);
    CHECK(direct == rank_in(MPI_COMM_WORLD));
    values_print("ranks", direct);
    MPI_Finalize();
    return 0;
}
