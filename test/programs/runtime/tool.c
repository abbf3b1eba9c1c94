/* Somebody else's profiler. */
#include "check.h"

int MPI_Finalize(void)
{
    puts("the tool has run");
    return PMPI_Finalize();
}
