/* The events of collectives. PMPI cannot see their messages, so each stands for those of a usual algorithm. */
#ifndef SPLACE_SHAPES_H
#define SPLACE_SHAPES_H

#include "core/blocks.h"

enum trace_shape {
    SHAPE_FAN_IN,
    SHAPE_FAN_OUT,
    SHAPE_TREE_IN,
    SHAPE_TREE_OUT,
    SHAPE_ALL_PAIRS,
    SHAPE_DOUBLING,
    SHAPE_NEIGHBOURS,
};

struct traced_collective {
    const char *operation;
    enum trace_shape shape;
    MPI_Comm comm;
    int root;
    /* Both are NULL for a barrier. A side is read only where MPI reads it. */
    const struct blocks *sent, *got;
    const MPI_Request *persistent;
};

void trace_collective(struct traced_collective call);

#endif
