/* Broadcast, gather, scatter, allgather and alltoall, with their irregular forms. */
#ifndef SPLACE_DENSE_H
#define SPLACE_DENSE_H

#include "schedule/service.h"

/* Collective. Finds the plan's schedules for a communicator, as its first blocking call otherwise does. */
void dense_attach(MPI_Comm comm);

/* Carries the call out and returns true, or returns false in all ranks to leave it to the library. "sent" and "got" are
 * the call's own arguments, and are read only where MPI says that they count. "root" is 0 if there is none.
 */
bool dense_serve(struct call call, enum collective collective, bool is_regular, const struct blocks *sent,
                 const struct blocks *got, int root);

/* May be collective. Returns NULL in all ranks if the plan has nothing for this call. */
struct service *dense_service(struct call call, enum collective collective, int root);

/* May be collective. Returns why the library is to run this call, or NULL if the schedule is. Until the trial has
 * closed, it takes the request's arguments away.
 */
const char *dense_consult_trial(const struct service *service, enum collective collective,
                                struct request *request, const struct schedule *schedule, int root);

/* For after every such call, since it may have been timed. */
void dense_finish(MPI_Comm comm);

#endif
