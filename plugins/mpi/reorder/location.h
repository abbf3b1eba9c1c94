/* Where the processes of a communicator run. */
#ifndef SPLACE_LOCATION_H
#define SPLACE_LOCATION_H

#include <mpi.h>

#include "reorder/tiling.h"

/* Collective. Returns the location of each rank, for the caller to free. Nodes and switches are the plan's if there is
 * one, and else MPI's and Slurm's. A level that nobody knows is one group.
 */
struct location *locations_gather(MPI_Comm comm);

#endif
