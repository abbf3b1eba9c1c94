/* The program goes on meanwhile. So all numbers are read first, which is quick, and printed afterwards. */
#include "record/snapshot.h"

#include <inttypes.h>
#include <pthread.h>

#include "record/counter.h"
#include "record/section.h"
#include "record/structure.h"

enum { READINGS = 3, LONGEST_READING_NANOSECONDS = 1000000 };

static void account_read(struct account *account, int64_t now)
{
    for (struct timer *timer = account->timers; timer < account->timers + TIME_KINDS; timer++) {
        int64_t waiting = timer->waiting, spent = stopwatch_read(&timer->spent, now);
        timer->seen_spent = spent > waiting ? spent : waiting;
        timer->seen_waiting = waiting;
    }
    for (struct counter *counter = account->counters; counter; counter = counter->next) {
        counter->seen_times = counter->times;
        counter->seen_bytes = counter->bytes;
    }
}

/* Returns the elapsed time that the numbers belong to. A reading that lost its core on the way is made again. */
static int64_t accounts_read(void)
{
    for (int reading = 1;; reading++) {
        int64_t before = section_elapsed(CLOCK_MONOTONIC);
        for (struct account *account = &nameless_account; account; account = account->next)
            account_read(account, before);
        int64_t after = section_elapsed(CLOCK_MONOTONIC);
        if (reading == READINGS || after - before < LONGEST_READING_NANOSECONDS)
            return after;
    }
}

static void counter_print(struct text *text, const struct account *account, const struct counter *counter)
{
    const struct label *label = &counter->label;
    const char *memory = label->is_gpu ? "gpu" : "host";
    if (label->line == LINE_COLLECTIVE)
        text_add(text, "collective %" PRIu64 " ", account->name);
    if (label->line == LINE_EXCHANGE)
        text_add(text, "exchange %" PRId64 " %s %s %" PRId64, label->first, label->word, memory, label->second);
    else if (label->line == LINE_OUTSIDE)
        text_add(text, "%s %s", label->word, memory);
    else
        text_add(text, "%s %s %" PRId64 " %" PRId64, label->word, memory, label->first, label->second);
    text_add(text, " %" PRIu64 " %" PRIu64 "%s%s\n", counter->seen_bytes, counter->seen_times,
             label->arithmetic ? " " : "", label->arithmetic ? label->arithmetic : "");
}

static void account_print(struct text *text, const struct account *account)
{
#define TIME_KIND_WORD(constant, word) word,
    static const char *const words[] = {EACH_TIME_KIND(TIME_KIND_WORD)};
    if (account->runs.data)
        text_add(text, "communicator %" PRIu64 "%s\n", account->name, account->runs.data);
    text_add(text, "on %" PRIu64 "\n", account->name);
    for (int kind = 0; kind < TIME_KINDS; kind++) {
        const struct timer *timer = &account->timers[kind];
        if (timer->seen_spent > 0)
            text_add(text, "time %s %" PRId64 " %" PRId64 "\n", words[kind], timer->seen_spent, timer->seen_waiting);
    }
    for (const struct counter *counter = account->counters; counter; counter = counter->next)
        if (counter->seen_times > 0)
            counter_print(text, account, counter);
}

void snapshot_print(struct text *text)
{
    static pthread_mutex_t one_at_a_time = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&one_at_a_time);
    text_add(text, "elapsed %" PRId64 "\n", accounts_read());
    if (section_has_stopped)
        text_add(text, "stopped\n");
    /* After the reading, so that every topology that a counter names is described. */
    structure_print(text);
    for (const struct account *account = &nameless_account; account; account = account->next)
        account_print(text, account);
    pthread_mutex_unlock(&one_at_a_time);
}
