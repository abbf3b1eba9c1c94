/* One clock for all ranks. Drift after the start is not corrected. */
#ifndef SPLACE_CLOCK_H
#define SPLACE_CLOCK_H

#include <mpi.h>
#include <stdint.h>

/* Collective. */
void clock_align(MPI_Comm comm);

/* Nanoseconds since rank 0 began to align. */
int64_t clock_now(void);

#endif
