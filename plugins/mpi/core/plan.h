/* This process's part of the runtime plan, whose format docs/runtime-files.md states. */
#ifndef SPLACE_PLAN_H
#define SPLACE_PLAN_H

#include <stddef.h>
#include <stdint.h>

/* Ranks agree on the highest. */
enum plan_fault {
    PLAN_SOUND,
    PLAN_DIFFERS,
    PLAN_OTHER_HOSTS,
    PLAN_DAMAGED,
    PLAN_OTHER_SIZE,
    PLAN_OTHER_VERSION,
    PLAN_FOREIGN,
    PLAN_UNREADABLE,
};

enum plan_kind {
    PLAN_HOST = 1,
    PLAN_WORLD,
    PLAN_LOCATION,
    PLAN_PLACED,
    PLAN_GRAPH,
    PLAN_SCHEDULING,
    PLAN_SET,
    PLAN_SCHEDULE,
    PLAN_VERDICT,
};

struct plan_record {
    const int32_t *words;
    size_t count;
};

/* Reads the header and one process's part. After a fault there is no plan. */
enum plan_fault plan_load(const char *path, int process, int processes);

/* The same number in all processes that read the same plan, and 0 with none. */
uint32_t plan_identity(void);

/* The next record of this kind after "previous", or the first if that is NULL. Its "words" are NULL at the end. */
struct plan_record plan_find(enum plan_kind kind, const struct plan_record *previous);

void plan_drop(void);

/* A fault's code for the summary, and its words for stderr. */
struct plan_explanation {
    const char *cause, *words;
};

struct plan_explanation plan_explain(enum plan_fault fault);

#endif
