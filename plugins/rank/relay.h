#ifndef SPLACE_RELAY_H
#define SPLACE_RELAY_H

#include "pmi.h"

/* Puts a relay between descriptor "pmi" and the launcher behind it. The relay passes every message on, except that it
 * answers questions about the node mapping itself. It is no child of the caller, and ends when either side closes.
 * Returns 0, or -1 with errno set.
 */
int relay_start(int pmi, const struct pmi_job *job);

#endif
