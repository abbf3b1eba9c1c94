#include "trace/events.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/hash.h"
#include "base/lock.h"
#include "base/memory.h"
#include "base/table.h"
#include "core/world.h"
#include "record/section.h"
#include "trace/clock.h"

struct event_list {
    struct trace_event *items;
    size_t count, room;
};

atomic_bool events_are_wanted;

static struct event_list happened;
static size_t bound;
static int64_t latest;
static bool was_paused, is_cut;
/* By request: the events of each start, and one more than the number of the last receive. */
static struct table persistents, receives;

static void list_add(struct event_list *list, struct trace_event event, size_t most)
{
    if (list->count == list->room) {
        list->room = list->room < most / 2 ? 2 * list->room + 1 : most;
        list->items = memory_resize(list->items, list->room, sizeof event);
    }
    list->items[list->count++] = event;
}

static void list_free(void *memory)
{
    struct event_list *list = memory;
    if (list)
        free(list->items);
    free(list);
}

/* Under the lock. Returns whether the event was kept. */
static bool event_keep(struct trace_event event, int64_t time)
{
    if (is_cut)
        return false;
    if (section_is_open && !section_is_counting) {
        was_paused = true;
        return false;
    }
    /* Threads may reach the lock in another order than they read the clock. */
    event.time = latest = time > latest ? time : latest;
    if (happened.count == bound) {
        is_cut = true;
        events_are_wanted = false;
        return false;
    }
    list_add(&happened, event, bound);
    return true;
}

static void event_happen(struct trace_event event, int64_t time, const MPI_Request *cancellable)
{
    bool is_kept = event_keep(event, time);
    if (!cancellable)
        return;
    table_remove(&receives, KEY_OF(*cancellable));
    if (is_kept && event.kind == TRACE_RECEIVE && !event.operation)
        table_add(&receives, KEY_OF(*cancellable), (void *)(uintptr_t)happened.count);
}

void events_open(size_t most)
{
    bound = most;
    events_are_wanted = true;
}

void event_add(struct trace_event event, struct occasion occasion)
{
    lock_take();
    if (occasion.persistent) {
        struct event_list *list = table_find(&persistents, KEY_OF(*occasion.persistent));
        if (!list)
            list = table_add(&persistents, KEY_OF(*occasion.persistent), memory_zeroed(1, sizeof *list));
        list_add(list, event, SIZE_MAX);
    } else {
        event_happen(event, occasion.time, occasion.cancellable);
    }
    lock_release();
}

void events_start(int count, const MPI_Request *requests)
{
    int64_t time = clock_now();
    lock_take();
    for (int index = 0; requests && index < count; index++) {
        struct event_list *list = table_find(&persistents, KEY_OF(requests[index]));
        for (size_t item = 0; list && item < list->count; item++) {
            struct trace_event *event = &list->items[item];
            /* Each start is a call of its own, but ranks may start their requests in different orders. */
            if (event->is_collective)
                event->tag = (int)(hash_step(1, (uint32_t)event->tag) >> 1);
            event_happen(*event, time, &requests[index]);
        }
    }
    lock_release();
}

void events_cancel(const MPI_Request *request)
{
    int64_t time = clock_now();
    lock_take();
    uintptr_t number = request ? (uintptr_t)table_remove(&receives, KEY_OF(*request)) : 0;
    if (number)
        event_keep((struct trace_event){.kind = TRACE_CANCEL, .target = (int)number - 1}, time);
    lock_release();
}

void events_forget(const MPI_Request *request)
{
    if (!request)
        return;
    lock_take();
    list_free(table_remove(&persistents, KEY_OF(*request)));
    table_remove(&receives, KEY_OF(*request));
    lock_release();
}

/* Events give a communicator by its number in the section, which is shorter than its name. */
static size_t context_declare(struct text *text, struct table *declared, const struct trace_event *event)
{
    size_t count = declared->count;
    uintptr_t number = (uintptr_t)table_add(declared, event->context, (void *)(uintptr_t)(count + 1));
    if (number > count)
        text_add(text, "communicator %" PRIu64 " %d\n", event->context, event->size);
    return number - 1;
}

static void event_print(struct text *text, struct table *declared, const struct trace_event *event)
{
    static const char *const words[] = {"send", "receive", "probe"};
    if (event->kind == TRACE_CANCEL) {
        text_add(text, "cancel %" PRId64 " %d\n", event->time, event->target);
        return;
    }
    size_t number = context_declare(text, declared, event);
    text_add(text, "%s %" PRId64 " %zu %d %d", words[event->kind], event->time, number, event->source, event->tag);
    text_add_numbers(text, &event->target, event->kind == TRACE_SEND);
    if (event->operation)
        text_add(text, " %s %" PRIu64, event->operation, event->bytes);
    text_add(text, "\n");
}

bool events_close(struct text *text)
{
    struct table declared = {0};
    events_are_wanted = false;
    text_add(text, "rank %d %zu\n%s", world.rank, happened.count, was_paused ? "paused\n" : "");
    for (size_t index = 0; index < happened.count; index++)
        event_print(text, &declared, &happened.items[index]);
    if (is_cut)
        text_add(text, "cut %" PRId64 "\n", latest);
    table_clear(&declared, NULL);
    table_clear(&persistents, list_free);
    table_clear(&receives, NULL);
    free(happened.items);
    happened = (struct event_list){0};
    return is_cut;
}
