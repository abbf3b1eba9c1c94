/* Collective calls. Rank 0 of the communicator counts each by root and size, and the planner works out its messages.
 * Where it could not, since sizes differ by rank or the ranks are in two groups, each rank counts what it sends.
 */
#ifndef SPLACE_COLLECTIVES_H
#define SPLACE_COLLECTIVES_H

#include "record/pairs.h"

/* "name" is the operation's name in the profile. Those that end in v or w are the irregular ones. */
void record_barrier(struct call call);
void record_bcast(struct call call, const struct blocks *block, int root);
void record_gather(struct call call, const char *name, const struct blocks *sent, const struct blocks *got, int root);
void record_scatter(struct call call, const char *name, const struct blocks *sent, const struct blocks *got, int root);
void record_allgather(struct call call, const char *name, const struct blocks *sent, const struct blocks *got);
void record_alltoall(struct call call, const char *name, const struct blocks *sent, const struct blocks *got);

/* Every kind of reduction. "root" is 0 for those that have none. */
void record_reduction(struct call call, const char *name, const struct blocks *sent, const void *result, MPI_Op op,
                      int root);

void record_neighbours(struct call call, const char *name, const struct blocks *sent);

/* The same for edges that are not the communicator's own. "topology" is the profile's name for them, or 0. */
void record_exchange(struct call call, const char *name, const struct blocks *sent, const struct neighbours *neighbours,
                     uint64_t topology);

#endif
