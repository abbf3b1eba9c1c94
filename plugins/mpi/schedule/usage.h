/* How many calls ran which schedule, and why the others did not. */
#ifndef SPLACE_USAGE_H
#define SPLACE_USAGE_H

#include <stdint.h>

#include "base/lock.h"

/* "schedule" is NULL for a call that was left to the library, and "cause" if there is nothing to explain. The name must
 * be a constant, and the cause one of core/codes.h. Only one rank of a communicator should count.
 */
void usage_count(const char *name, const char *schedule, const char *cause);

/* The same in two steps, for a call that comes often. The counter lasts until the report. */
uint64_t *usage_counter(const char *name, const char *schedule, const char *cause);

static inline void usage_add(uint64_t *counter)
{
    lock_take();
    ++*counter;
    lock_release();
}

/* Adds the counts to the summary. */
void usage_report(void);

#endif
