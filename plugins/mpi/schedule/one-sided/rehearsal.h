/* Times a one-sided schedule against what would run in its place. That happens while a request is set up, when the
 * program's buffers must not be touched, so both exchange blocks of the same sizes in memory of ours.
 */
#ifndef SPLACE_REHEARSAL_H
#define SPLACE_REHEARSAL_H

#include "schedule/one-sided/choice.h"
#include "schedule/trial.h"

/* Collective. Closes the verdict of the trial, or returns why it cannot. */
const char *rehearsal_run(struct trial *trial, const struct persistent_call *call);

#endif
