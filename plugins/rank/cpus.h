#ifndef SPLACE_CPUS_H
#define SPLACE_CPUS_H

/* Binds this process to a list such as "0-3,8". Returns 0, or -1 with errno set. */
int cpus_bind(const char *list);

/* Returns the kernel's list of the CPUs that this process may use, or "?". It lasts until the next call. */
const char *cpus_allowed(void);

#endif
