#ifndef SPLACE_TRACE_H
#define SPLACE_TRACE_H

#include <mpi.h>

/* Both are collective over "comm", which is a private duplicate of the world. */
void trace_open(const char *path, MPI_Comm comm);
void trace_write(MPI_Comm comm);

#endif
