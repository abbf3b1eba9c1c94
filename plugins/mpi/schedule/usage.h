/* How many calls ran which schedule, and why the others did not. */
#ifndef SPLACE_USAGE_H
#define SPLACE_USAGE_H

/* "schedule" is NULL for a call that was left to the library, and "cause" if there is nothing to explain. The name must
 * be a constant, and the cause one of core/codes.h. Only one rank of a communicator should count.
 */
void usage_count(const char *name, const char *schedule, const char *cause);

/* Adds the counts to the summary. */
void usage_report(void);

#endif
