/* MPI_Allreduce, MPI_Reduce, MPI_Reduce_scatter and MPI_Reduce_scatter_block. */
#ifndef SPLACE_REDUCTION_H
#define SPLACE_REDUCTION_H

#include "schedule/service.h"

/* As dense_serve. "sent" has the call's send buffer, its count or counts, and its type. */
bool reduction_serve(struct call call, enum collective collective, const struct blocks *sent, void *result, MPI_Op op,
                     int root);

#endif
