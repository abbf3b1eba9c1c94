/* The lines of a profile that describe topologies. One that is made again is described once. */
#ifndef SPLACE_STRUCTURE_H
#define SPLACE_STRUCTURE_H

#include "base/text.h"
#include "core/scope.h"

void structure_open(void);
void structure_close(void);

/* Collective, on a communicator that has just been given a topology. "former_rank" is the one that this process had
 * before any reordering, or MPI_UNDEFINED if there was none.
 */
void record_topology(MPI_Comm comm, bool may_reorder, int former_rank);

/* The same for any edges among the communicator's ranks, or NULL in a rank that had no memory for them. Returns the
 * profile's name for them, or 0.
 */
uint64_t structure_describe(MPI_Comm comm, const struct neighbours *edges, bool may_reorder, int former_rank);

/* The profile's name for the topology of a communicator or of its duplicate, or 0. */
uint64_t structure_topology(MPI_Comm comm);

/* Any thread may call it, without the lock. */
void structure_print(struct text *text);

#endif
