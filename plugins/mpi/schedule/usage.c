#include "schedule/usage.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/hash.h"
#include "base/memory.h"
#include "base/table.h"
#include "core/summary.h"

struct usage {
    const char *name, *cause;
    char schedule[32];
    uint64_t calls;
    struct usage *next;
};

static struct table usages;
static struct usage *first, **last = &first;

uint64_t *usage_counter(const char *name, const char *schedule, const char *cause)
{
    uint64_t key = hash_wide(hash_wide(schedule ? hash_wide_text(schedule) : 0, KEY_OF(name)), KEY_OF(cause));
    lock_take();
    struct usage *usage = table_find(&usages, key);
    if (!usage) {
        *last = usage = table_add(&usages, key, memory_zeroed(1, sizeof *usage));
        *usage = (struct usage){.name = name, .cause = cause};
        snprintf(usage->schedule, sizeof usage->schedule, "%s", schedule ? schedule : "");
        last = &usage->next;
    }
    lock_release();
    return &usage->calls;
}

void usage_count(const char *name, const char *schedule, const char *cause)
{
    usage_add(usage_counter(name, schedule, cause));
}

void usage_report(void)
{
    for (struct usage *usage = first; usage; usage = usage->next) {
        if (*usage->schedule)
            summary_count(FIELDS(EVENT_RAN, usage->name, usage->schedule, usage->cause), usage->calls);
        else
            summary_count(FIELDS(EVENT_LEFT, usage->name, usage->cause), usage->calls);
    }
    table_clear(&usages, free);
}
