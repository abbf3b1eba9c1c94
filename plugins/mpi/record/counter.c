#include "record/counter.h"

#include <stdlib.h>

#include "base/hash.h"
#include "base/lock.h"
#include "record/section.h"

/* Once a rank has so many counters, further pairs are no longer kept apart by communicator. */
enum { MOST_COUNTERS = 1 << 16 };

/* What one start of a persistent request adds. */
struct increment {
    struct counter *counter;
    uint64_t bytes;
    struct increment *next;
};

static struct table requests;
static size_t counter_count;

static struct counter *counter_create(struct account *account, const struct label *label, uint64_t key)
{
    struct counter *counter = calloc(1, sizeof *counter);
    if (!counter || !table_try_add(&account->by_label, key, counter)) {
        free(counter);
        section_stop();
        return NULL;
    }
    counter->label = *label;
    counter->next = account->counters;
    account->counters = counter;
    counter_count++;
    return counter;
}

struct counter *counter_of(struct account *account, const struct label *label)
{
    uint64_t key = hash_wide(KEY_OF(label->word) << 3 | label->line << 1 | label->is_gpu, KEY_OF(label->arithmetic));
    key = hash_wide(hash_wide(key, (uint64_t)label->first), (uint64_t)label->second);
    lock_take();
    struct counter *counter = table_find(&account->by_label, key);
    if (!counter && label->line == LINE_PAIR && counter_count >= MOST_COUNTERS) {
        account = &nameless_account;
        counter = table_find(&account->by_label, key);
    }
    if (!counter)
        counter = counter_create(account, label, key);
    lock_release();
    return counter;
}

static void increment_add(struct counter *counter, uint64_t bytes, MPI_Request request)
{
    struct increment *made = calloc(1, sizeof *made);
    struct increment *first = made ? table_try_add(&requests, KEY_OF(request), made) : NULL;
    if (!first) {
        free(made);
        section_stop();
        return;
    }
    *made = (struct increment){counter, bytes, first->next};
    if (first != made)
        first->next = made;
}

void counter_add(struct counter *counter, uint64_t bytes, const MPI_Request *persistent)
{
    if (!counter)
        return;
    lock_take();
    if (persistent)
        increment_add(counter, bytes, *persistent);
    else
        counter_raise(counter, bytes);
    lock_release();
}

void counters_start(int count, const MPI_Request *started)
{
    if (!section_is_counting)
        return;
    lock_take();
    for (int index = 0; index < count; index++)
        for (struct increment *each = table_find(&requests, KEY_OF(started[index])); each; each = each->next)
            counter_raise(each->counter, each->bytes);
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

void counters_close(void)
{
    table_clear(&requests, increments_free);
}
