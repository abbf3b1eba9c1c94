/* Where the processes of a communicator run. */
#ifndef SPLACE_LOCATION_H
#define SPLACE_LOCATION_H

#include "reorder/move.h"
#include "reorder/tiling.h"

/* Collective. Fills in the location of each rank. Nodes and switches are the plan's if there is one, and else MPI's and
 * Slurm's. A level that nobody knows is one group. Returns false in all ranks if the move has been refused.
 */
bool locations_gather(const struct move *move, struct location *all);

#endif
