/* Without RDMA or shared memory, a put is complete only once its target has called MPI. MPI_Start would then wait for
 * neighbours that compute, which the library's own never does. MPI does not say which it is, so we try.
 */
#ifndef SPLACE_PASSIVE_H
#define SPLACE_PASSIVE_H

#include "schedule/one-sided/mailboxes.h"

/* Collective, and once for a run's mailboxes. Whether all puts of all ranks complete while their targets stay out of MPI. */
bool passive_try(const struct run *run, const struct channel *channel);

#endif
