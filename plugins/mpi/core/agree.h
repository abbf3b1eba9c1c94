/* A rank that went its own way in a collective step would hang the others, so they settle it first. */
#ifndef SPLACE_AGREE_H
#define SPLACE_AGREE_H

#include <mpi.h>
#include <stdbool.h>

/* Collective. */
static inline bool holds_in_all(bool holds, MPI_Comm comm)
{
    int own = holds, all = false;
    PMPI_Allreduce(&own, &all, 1, MPI_INT, MPI_MIN, comm);
    return all;
}

#endif
