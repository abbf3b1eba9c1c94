/* One collective call that a schedule carries out. */
#ifndef SPLACE_OPERATION_H
#define SPLACE_OPERATION_H

#include "schedule/buffers.h"
#include "schedule/channel.h"
#include "schedule/operands.h"

/* For "block_bytes", where blocks may differ. Relays then learn their sizes from a first run of the same schedule. */
#define SIZES_UNKNOWN UINT64_MAX

struct operation {
    struct channel *channel;
    int first_tag;
    struct buffers buffers;
    struct operands operands;
    struct run data;
    /* "sizes.schedule" is NULL until the first call that needs it. */
    struct run sizes;
    uint64_t *size_of;
    bool needs_sizes;
    /* A direct schedule that was made for this operation alone, or NULL. */
    struct schedule *own_schedule;
};

struct operation *operation_create(const struct schedule *schedule, struct channel *channel);
void operation_free(void *operation);

/* The tags that a call takes. */
int operation_tags(const struct schedule *schedule);

void operation_bind(struct operation *operation, struct side sent, struct side got, uint64_t block_bytes,
                    int first_tag);

void operation_bind_reduction(struct operation *operation, const struct reduction *reduction, int first_tag);

void operation_start(struct operation *operation);

/* Returns whether the call has finished, which it has if it may block. */
bool operation_advance(struct operation *operation, bool may_block);

/* What the call is to return. One that lacks memory has not run, or not to its end. */
static inline int operation_error(const struct operation *operation)
{
    return operation->data.lacks_memory ? MPI_ERR_NO_MEM : operation->data.is_truncated ? MPI_ERR_TRUNCATE : MPI_SUCCESS;
}

/* Collective, and blocks. Learns the sizes now, so that no start of a persistent call has to. */
void operation_settle(struct operation *operation);

#endif
