#define _GNU_SOURCE

#include "cpus.h"

#include <errno.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>

#define MOST_CPUS 65536

int cpus_bind(const char *list)
{
    cpu_set_t sets[MOST_CPUS / CPU_SETSIZE] = {0};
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
    return sched_setaffinity(0, sizeof sets, sets);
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
