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
    /* The code and the fields, each with a tab in front. */
    struct text record;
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
    if (!(file = fopen(path, "ae")) || fputs("splace-summary 2\n", file) < 0 || fflush(file) != 0)
        summary_abandon();
}

const char *summary_number(char room[NUMBER_ROOM], long long number)
{
    snprintf(room, NUMBER_ROOM, "%lld", number);
    return room;
}

/* A path may hold the characters that end a field or a record. */
static void field_add(struct text *record, const char *field)
{
    static const char special[] = "\\\t\n\r", letters[] = "\\tnr";
    text_add(record, "\t");
    while (*field) {
        int plain = (int)strcspn(field, special);
        text_add(record, "%.*s", plain, field);
        field += plain;
        if (*field)
            text_add(record, "\\%c", letters[strchr(special, *field++) - special]);
    }
}

void summary_count(const char *const *fields, uint64_t times)
{
    if (!is_wanted)
        return;
    struct text record = {0};
    for (; *fields; fields++)
        field_add(&record, *fields);
    uint64_t key = hash_wide_text(record.data);
    lock_take();
    struct event *event = table_find(&events, key);
    if (event) {
        text_clear(&record);
    } else {
        *last = event = table_add(&events, key, memory_zeroed(1, sizeof *event));
        last = &event->next;
        event->record = record;
    }
    event->count += times;
    lock_release();
}

void summary_note(const char *const *fields)
{
    summary_count(fields, 1);
}

void summary_warn(const char *const *fields, const char *format, ...)
{
    if (file) {
        summary_note(fields);
        return;
    }
    struct text sentence = {0};
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&sentence, format, arguments);
    va_end(arguments);
    fprintf(stderr, "splace: %s\n", sentence.data);
    text_clear(&sentence);
}

void summary_write(MPI_Comm comm)
{
    if (!is_wanted)
        return;
    struct text lines = {0};
    for (struct event *event = first; event; event = event->next) {
        text_add(&lines, "%" PRIu64 "%s\n", event->count, event->record.data);
        text_clear(&event->record);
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
