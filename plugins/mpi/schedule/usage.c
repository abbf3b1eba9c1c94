#include "schedule/usage.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/hash.h"
#include "base/lock.h"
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

void usage_count(const char *name, const char *schedule, const char *cause)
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
    usage->calls++;
    lock_release();
}

void usage_report(void)
{
    for (struct usage *usage = first; usage; usage = usage->next) {
        struct text sentence = {0};
        text_add(&sentence, *usage->schedule ? "%s ran the schedule %s" : "%s was left to the library%s", usage->name,
                 usage->schedule);
        if (usage->cause)
            text_add(&sentence, ": %s", usage->cause);
        summary_count(sentence, usage->calls);
    }
    table_clear(&usages, free);
}
