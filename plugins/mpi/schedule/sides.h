/* What the arguments of a dense collective mean in one rank. */
#ifndef SPLACE_SIDES_H
#define SPLACE_SIDES_H

#include "schedule/service.h"

/* Sets the sizes of a request whose call and blocks are set, and makes sense of MPI_IN_PLACE. */
void sides_describe(struct request *request, enum collective collective, bool is_regular, int root);

/* What this rank receives in an alltoall, or gathers or scatters as the root, in bytes. */
uint64_t sides_own_bytes(const struct request *request, enum collective collective, int root);

/* A packed copy of a buffer that is about to be overwritten. All zeros is none. */
struct snapshot {
    struct blocks blocks;
    long long *numbers;
};

/* Returns NULL if memory runs out. */
const struct blocks *snapshot_take(struct snapshot *snapshot, const struct blocks *blocks, int count);
void snapshot_free(struct snapshot *snapshot);

#endif
