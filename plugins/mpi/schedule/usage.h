/* How many calls ran which schedule, and why the others did not. */
#ifndef SPLACE_USAGE_H
#define SPLACE_USAGE_H

/* "schedule" is NULL for a call that was left to the library, and "cause" if there is nothing to explain. The name and
 * the cause must be constants. Only one rank of a communicator should count.
 */
void usage_count(const char *name, const char *schedule, const char *cause);

/* Adds the counts to the summary. */
void usage_report(void);

#endif
