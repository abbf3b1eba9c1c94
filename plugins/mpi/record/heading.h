/* The lines that open a profile and a rank's section. They are made once, at the start, and take no memory. */
#ifndef SPLACE_HEADING_H
#define SPLACE_HEADING_H

#include <mpi.h>

extern struct heading {
    char profile[256], section[MPI_MAX_PROCESSOR_NAME + 32];
} heading;

/* "started" is in microseconds since 1970, and the same in all ranks. */
void heading_make(long long started);

#endif
