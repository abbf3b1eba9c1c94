#ifndef SPLACE_COLLECT_H
#define SPLACE_COLLECT_H

#include <mpi.h>
#include <stdio.h>

#include "base/text.h"

/* Collective. Writes every rank's text, in rank order, to rank 0's "file", or drops it if that is NULL. */
void collect_texts(MPI_Comm comm, const struct text *own, FILE *file);

#endif
