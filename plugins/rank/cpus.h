#ifndef SPLACE_CPUS_H
#define SPLACE_CPUS_H

/* Binds this process to all of a list such as "0-3,8", and returns its length. Otherwise nothing changes: it returns 0
 * if the "threads" that the user asked for fit the CPUs that the process has but not these, and else -1 with errno set.
 */
int cpus_bind(const char *list, int threads);

/* Returns the kernel's list of the CPUs that this process may use, or "?". It lasts until the next call. */
const char *cpus_allowed(void);

#endif
