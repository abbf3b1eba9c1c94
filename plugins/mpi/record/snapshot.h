#ifndef SPLACE_SNAPSHOT_H
#define SPLACE_SNAPSHOT_H

#include "base/text.h"

/* Adds what this rank has counted up to now, with the call that is under way, as the lines of its section after the
 * first. It calls no MPI and never holds the program up, so any thread may call it.
 */
void snapshot_print(struct text *text);

#endif
