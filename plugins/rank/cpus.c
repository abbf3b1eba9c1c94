#define _GNU_SOURCE

#include "cpus.h"

#include <errno.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>

#define MOST_CPUS 65536

int cpus_bind(const char *list, int threads)
{
    cpu_set_t sets[MOST_CPUS / CPU_SETSIZE] = {0}, before[MOST_CPUS / CPU_SETSIZE], after[MOST_CPUS / CPU_SETSIZE];
    for (const char *next = list; *next;) {
        char *end;
        long first = strtol(next, &end, 10), last = *end == '-' ? strtol(end + 1, &end, 10) : first;
        if (end == next || first < 0 || last >= MOST_CPUS) {
            errno = EINVAL;
            return -1;
        }
        for (long cpu = first; cpu <= last; cpu++)
            CPU_SET_S((size_t)cpu, sizeof sets, sets);
        next = end + (*end == ',');
    }
    if (sched_getaffinity(0, sizeof before, before) < 0)
        return -1;
    int count = CPU_COUNT_S(sizeof sets, sets);
    if (count < threads && threads <= CPU_COUNT_S(sizeof before, before))
        return 0;
    if (sched_setaffinity(0, sizeof sets, sets) < 0)
        return -1;
    /* A cpuset silently leaves out what it does not allow. */
    if (sched_getaffinity(0, sizeof after, after) == 0 && CPU_EQUAL_S(sizeof sets, sets, after))
        return count;
    sched_setaffinity(0, sizeof before, before);
    errno = EPERM;
    return -1;
}

const char *cpus_allowed(void)
{
    static cpu_set_t sets[MOST_CPUS / CPU_SETSIZE];
    static char list[6 * MOST_CPUS];
    if (sched_getaffinity(0, sizeof sets, sets) < 0)
        return "?";
    char *end = list;
    for (int first = 0; first < MOST_CPUS; first++) {
        if (!CPU_ISSET_S(first, sizeof sets, sets))
            continue;
        int last = first;
        while (CPU_ISSET_S(last + 1, sizeof sets, sets))
            last++;
        end += sprintf(end, end == list ? "%d" : ",%d", first);
        if (last > first)
            end += sprintf(end, "-%d", last);
        first = last;
    }
    return list;
}
