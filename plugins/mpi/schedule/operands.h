/* A reduction's buffers as the places of a run. Those that it cannot work on directly are copied. */
#ifndef SPLACE_OPERANDS_H
#define SPLACE_OPERANDS_H

#include "schedule/buffers.h"

struct reduction {
    MPI_Op op;
    /* One block each. The input is the whole vector, also in place. A rank without a result has an empty one. */
    struct blocks input, result;
    /* The counts of an MPI_Reduce_scatter, and else NULL. */
    const struct numbers *shares;
};

struct operands {
    /* The program's own memory where the run has a copy of it, and else empty. */
    struct place input, result;
    bool is_on_device;
    struct arena copies;
};

/* Sets the run's vector and all its places, and prepares it. */
void operands_bind(struct operands *operands, struct buffers *buffers, struct run *run,
                   const struct reduction *reduction);

/* For an input, and a result, that is not empty. */
void operands_load(const struct operands *operands, const struct run *run);
void operands_store(const struct operands *operands, const struct run *run);

#endif
