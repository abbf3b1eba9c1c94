#include "core/summary.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "base/lock.h"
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

/* A path may hold the characters that end a field or a record. Returns the letter that follows the backslash, or 0. */
static char escape_of(char character)
{
    static const char special[] = "\\\t\n\r", letters[] = "\\tnr";
    const char *found = strchr(special, character);
    return found ? letters[found - special] : 0;
}

static void field_add(struct text *record, const char *field)
{
    text_add(record, "\t");
    while (*field) {
        int plain = 0;
        while (field[plain] && !escape_of(field[plain]))
            plain++;
        text_add(record, "%.*s", plain, field);
        field += plain;
        if (*field)
            text_add(record, "\\%c", escape_of(*field++));
    }
}

/* Under the lock. It may take the record over. NULL if memory runs out. */
static struct event *event_of(struct text *record)
{
    uint64_t key = hash_wide_text(record->data);
    struct event *event = table_find(&events, key);
    if (event)
        return event;
    event = calloc(1, sizeof *event);
    if (!event || !table_try_add(&events, key, event)) {
        free(event);
        return NULL;
    }
    event->record = *record;
    *record = (struct text){0};
    *last = event;
    last = &event->next;
    return event;
}

void summary_count(const char *const *fields, uint64_t times)
{
    if (!is_wanted)
        return;
    struct text record = {.may_fail = true};
    for (; *fields; fields++)
        field_add(&record, *fields);
    lock_take();
    struct event *event = record.has_failed ? NULL : event_of(&record);
    if (event)
        event->count += times;
    lock_release();
    text_clear(&record);
}

void summary_announce(const char *const *fields)
{
    if (!file)
        return;
    flockfile(file);
    fputc('1', file);
    for (; *fields; fields++) {
        fputc('\t', file);
        for (const char *at = *fields; *at; at++) {
            if (escape_of(*at))
                fputc('\\', file);
            fputc(escape_of(*at) ? escape_of(*at) : *at, file);
        }
    }
    fputc('\n', file);
    fflush(file);
    funlockfile(file);
}

void summary_note(const char *const *fields)
{
    summary_count(fields, 1);
}

void summary_warn(const char *const *fields, const char *format, ...)
{
    if (file) {
        summary_announce(fields);
        return;
    }
    char sentence[2 * PATH_MAX];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(sentence, sizeof sentence, format, arguments);
    va_end(arguments);
    fprintf(stderr, "splace: %s\n", sentence);
}

void summary_write(MPI_Comm comm)
{
    if (!is_wanted)
        return;
    struct text lines = {.may_fail = true};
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
