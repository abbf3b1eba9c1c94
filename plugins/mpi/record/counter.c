#include "record/counter.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/hash.h"
#include "base/lock.h"
#include "base/memory.h"
#include "base/table.h"
#include "record/section.h"

struct counter {
    struct text name;
    uint64_t bytes, times;
};

/* What one start of a persistent request adds. */
struct increment {
    struct counter *counter;
    uint64_t bytes;
    struct increment *next;
};

static struct table counters, requests;

struct counter *counter_named(const char *format, ...)
{
    struct counter *made = memory_zeroed(1, sizeof *made);
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&made->name, format, arguments);
    va_end(arguments);
    lock_take();
    struct counter *counter = table_add(&counters, hash_wide_text(made->name.data), made);
    lock_release();
    if (counter != made) {
        text_clear(&made->name);
        free(made);
    }
    return counter;
}

void counter_add(struct counter *counter, uint64_t bytes, const MPI_Request *persistent)
{
    lock_take();
    if (persistent) {
        struct increment *increment = memory_zeroed(1, sizeof *increment);
        *increment = (struct increment){counter, bytes, table_remove(&requests, KEY_OF(*persistent))};
        table_add(&requests, KEY_OF(*persistent), increment);
    } else {
        counter->bytes += bytes;
        counter->times++;
    }
    lock_release();
}

void counters_start(int count, const MPI_Request *started)
{
    if (!section_is_counting)
        return;
    lock_take();
    for (int index = 0; index < count; index++) {
        for (struct increment *each = table_find(&requests, KEY_OF(started[index])); each; each = each->next) {
            each->counter->bytes += each->bytes;
            each->counter->times++;
        }
    }
    lock_release();
}

static void increments_free(void *first)
{
    for (struct increment *each = first, *next; each; each = next) {
        next = each->next;
        free(each);
    }
}

void counters_forget(const MPI_Request *request)
{
    if (!section_is_open || !request)
        return;
    lock_take();
    increments_free(table_remove(&requests, KEY_OF(*request)));
    lock_release();
}

void counters_print(struct text *text)
{
    size_t cursor = 0;
    for (struct table_entry *entry; (entry = table_next(&counters, &cursor));) {
        struct counter *counter = entry->value;
        if (counter->times > 0)
            text_add(text, "%s %" PRIu64 " %" PRIu64 "\n", counter->name.data, counter->bytes, counter->times);
        text_clear(&counter->name);
    }
    table_clear(&counters, free);
    table_clear(&requests, increments_free);
}
