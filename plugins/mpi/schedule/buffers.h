/* The program's buffers as the places of a run. Blocks that are not plain bytes go through a packed copy. */
#ifndef SPLACE_BUFFERS_H
#define SPLACE_BUFFERS_H

#include "core/blocks.h"
#include "schedule/run.h"

/* One side of a call. "slots" has the program's block for each slot of the schedule, or is NULL if they are the same.
 */
struct side {
    const struct blocks *blocks;
    const int *slots;
};

struct buffers {
    struct conversion *conversions;
    int count, sent_count;
    /* The program may free its types as soon as a nonblocking call has returned. */
    bool owns_types;
    /* All the blocks that hold anything are of predefined types without gaps. */
    bool is_basic;
    struct arena packed;
};

/* Sets the run's send and receive slots. */
void buffers_bind(struct buffers *buffers, struct run *run, struct side sent, struct side got);

void buffers_pack(const struct buffers *buffers);
void buffers_unpack(const struct buffers *buffers);
void buffers_destroy(struct buffers *buffers);

#endif
