#include "core/summary.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "base/lock.h"
#include "base/memory.h"
#include "base/table.h"
#include "core/collect.h"
#include "core/world.h"

struct event {
    struct text sentence;
    uint64_t count;
    struct event *next;
};

static bool is_wanted;
static FILE *file;
static struct table events;
static struct event *first, **last = &first;

/* Warnings go to stderr from here on. */
static void summary_abandon(void)
{
    fprintf(stderr, "splace: the summary of this run cannot be written: %s\n", strerror(errno));
    if (file)
        fclose(file);
    file = NULL;
}

void summary_open(const char *path)
{
    is_wanted = path != NULL;
    if (!path || world.rank != 0)
        return;
    /* Written now, so that a job that never finishes can be told from one that never reached us. */
    if (!(file = fopen(path, "ae")) || fputs("splace-summary 1\n", file) < 0 || fflush(file) != 0)
        summary_abandon();
}

void summary_count(struct text sentence, uint64_t times)
{
    if (!is_wanted) {
        text_clear(&sentence);
        return;
    }
    uint64_t key = hash_wide_text(sentence.data);
    lock_take();
    struct event *event = table_find(&events, key);
    if (event) {
        text_clear(&sentence);
    } else {
        *last = event = table_add(&events, key, memory_zeroed(1, sizeof *event));
        last = &event->next;
        event->sentence = sentence;
    }
    event->count += times;
    lock_release();
}

void summary_note(const char *format, ...)
{
    struct text sentence = {0};
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&sentence, format, arguments);
    va_end(arguments);
    summary_count(sentence, 1);
}

void summary_warn(const char *format, ...)
{
    struct text sentence = {0};
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&sentence, format, arguments);
    va_end(arguments);
    if (file)
        summary_note("%s", sentence.data);
    else
        fprintf(stderr, "splace: %s\n", sentence.data);
    text_clear(&sentence);
}

void summary_write(MPI_Comm comm)
{
    if (!is_wanted)
        return;
    struct text lines = {0};
    for (struct event *event = first; event; event = event->next) {
        text_add(&lines, "%" PRIu64 " %s\n", event->count, event->sentence.data);
        text_clear(&event->sentence);
    }
    collect_texts(comm, &lines, file);
    text_clear(&lines);
    table_clear(&events, free);
    if (file && (ferror(file) || fputs("end\n", file) < 0 || fflush(file) != 0))
        summary_abandon();
    if (file)
        fclose(file);
    is_wanted = false;
    file = NULL;
}
