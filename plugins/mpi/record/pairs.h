/* Traffic between two ranks. After INTAP-MPI (Subramoni, 2013), but above MPI and in sparse rows. */
#ifndef SPLACE_PAIRS_H
#define SPLACE_PAIRS_H

#include "core/blocks.h"
#include "core/call.h"
#include "record/account.h"

enum pair_kind { PAIR_SEND, PAIR_PUT, PAIR_GET, PAIR_NEIGHBOUR, PAIR_IRREGULAR };

/* Counts block "index" as one message to "peer", or from it for PAIR_GET. MPI_PROC_NULL counts nothing. The scope is
 * one of record/account.h, or NULL.
 */
void pair_record(struct scope *scope, enum pair_kind kind, int peer, const struct blocks *blocks, int index,
                 const MPI_Request *persistent);

/* The quick way for the usual send, on the latest communicator and to a peer that it has had. False for any other. */
bool pair_count_again(MPI_Comm comm, int target, const void *buffer, uint64_t bytes);

/* Inline, so that the usual send builds neither of its two structures. */
__attribute__((always_inline)) static inline void record_send(struct call call, const struct blocks *block, int target)
{
    if (target < 0 || (!call.persistent && pair_count_again(call.comm, target, block->buffer, blocks_bytes(block, 0))))
        return;
    struct blocks copy = *block;
    pair_record(accounted_comm(call.comm), PAIR_SEND, target, &copy, 0, call.persistent);
}

/* Either of the blocks may be NULL. */
void record_one_sided(MPI_Win window, int target, const struct blocks *put, const struct blocks *got);

#endif
