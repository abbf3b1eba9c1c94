#ifndef SPLACE_MEMBERS_H
#define SPLACE_MEMBERS_H

#include "base/text.h"
#include "core/scope.h"

/* Adds the world ranks of a scope as runs of a first rank, a count and a step, the same in all of them. Those of the
 * intercommunicator "comm" are both its groups. Returns false if a process is of another job.
 */
bool members_print(struct text *runs, const struct scope *scope, MPI_Comm comm, bool *is_first);

#endif
