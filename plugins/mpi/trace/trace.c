#include "trace/trace.h"

void trace_open(const char *path, MPI_Comm comm)
{
    (void)path, (void)comm;
}

void trace_write(MPI_Comm comm)
{
    (void)comm;
}
