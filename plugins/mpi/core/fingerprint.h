#ifndef SPLACE_FINGERPRINT_H
#define SPLACE_FINGERPRINT_H

#include <stdint.h>

#include "core/neighbours.h"

/* Names a graph by its distinct edges between different ranks, however it was described. */
struct fingerprint {
    uint32_t words[2];
};

/* Collective. */
struct fingerprint fingerprint_find(MPI_Comm comm, const struct neighbours *own);

#endif
