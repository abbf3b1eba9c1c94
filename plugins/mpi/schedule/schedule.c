#include "schedule/schedule.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum { NAME_WORDS = 8, MOST_PLACES = 1 << 28 };
enum flag { DIRECT = 1, USES_SCRATCH = 2, USES_DATATYPES = 4, REDUCES = 8, KEEPS_ORDER = 16, ONE_SIDED = 32 };

struct reader {
    struct plan_record words;
    size_t at;
    bool is_sound;
};

/* Returns "lowest" from the first word that is out of range on. */
static int word_read(struct reader *reader, int lowest, int highest)
{
    int word = reader->at < reader->words.count ? reader->words.words[reader->at++] : -1;
    reader->is_sound &= word >= lowest && word <= highest;
    return reader->is_sound ? word : lowest;
}

static int count_read(struct reader *reader)
{
    size_t left = reader->words.count - reader->at;
    return word_read(reader, 0, left < MOST_PLACES ? (int)left : MOST_PLACES);
}

/* A copy's segments come in pairs, and a combining step's in threes. The last of each group is written. */
static int group_size(const struct step *step)
{
    return step->kind == STEP_COPY ? 2 : step->kind == STEP_COMBINE ? 3 : 1;
}

static void window_widen(struct window *window, struct segment segment)
{
    bool is_new = window->from == window->to;
    window->from = is_new || segment.from < window->from ? segment.from : window->from;
    window->to = is_new || segment.to > window->to ? segment.to : window->to;
}

static void segments_read(struct reader *reader, const struct schedule *schedule, struct step *step)
{
    for (int index = 0; index < step->segment_count && reader->is_sound; index++) {
        bool is_written = step->kind != STEP_SEND && (index + 1) % group_size(step) == 0;
        struct segment *segment = &step->segments[index];
        *segment = (struct segment){word_read(reader, is_written ? schedule->sends : 0, schedule->places - 1), 0, 1};
        if (schedule->divisions > 1) {
            segment->from = word_read(reader, 0, schedule->divisions);
            segment->to = word_read(reader, segment->from, schedule->divisions);
        }
        if (!schedule->windows || !reader->is_sound)
            continue;
        const struct segment *first = segment - index % group_size(step);
        reader->is_sound = segment->from < segment->to && segment->from == first->from && segment->to == first->to;
        window_widen(&schedule->windows[segment->place], *segment);
    }
}

/* The words say what each step waits for, and running it takes the reverse. */
static void followers_link(struct schedule *schedule, const int *needs)
{
    int *next = schedule->all_followers;
    for (struct step *step = schedule->steps; step < schedule->steps + schedule->step_count; step++) {
        step->followers = next;
        next += step->follower_count;
        step->follower_count = 0;
        for (int index = 0; index < step->need_count; index++) {
            struct step *needed = &schedule->steps[*needs++];
            needed->followers[needed->follower_count++] = (int)(step - schedule->steps);
        }
    }
}

static void steps_read(struct reader *reader, struct schedule *schedule, int ranks)
{
    size_t segments = 0, need_count = 0;
    int *needs = memory_zeroed(reader->words.count, sizeof *needs);
    schedule->steps = memory_zeroed((size_t)schedule->step_count, sizeof *schedule->steps);
    schedule->all_segments = memory_zeroed(reader->words.count, sizeof *schedule->all_segments);
    for (int number = 0; number < schedule->step_count && reader->is_sound; number++) {
        struct step *step = &schedule->steps[number];
        step->kind = (enum step_kind)word_read(reader, STEP_SEND, schedule->windows ? STEP_COMBINE : STEP_COPY);
        step->peer = word_read(reader, 0, step_is_message(step) ? ranks - 1 : INT_MAX);
        step->tag = word_read(reader, 0, schedule->tags - 1);
        step->segment_count = count_read(reader);
        step->need_count = count_read(reader);
        step->segments = schedule->all_segments + segments;
        segments += (size_t)step->segment_count;
        reader->is_sound &= step->segment_count % group_size(step) == 0;
        segments_read(reader, schedule, step);
        for (int index = 0; index < step->need_count && reader->is_sound; index++)
            schedule->steps[needs[need_count++] = word_read(reader, 0, number - 1)].follower_count++;
    }
    schedule->all_followers = memory_zeroed(need_count, sizeof *schedule->all_followers);
    if (reader->is_sound)
        followers_link(schedule, needs);
    free(needs);
}

struct schedule *schedule_parse(struct plan_record words, int ranks)
{
    if (words.count < NAME_WORDS)
        return NULL;
    struct reader reader = {words, NAME_WORDS, true};
    struct schedule *schedule = memory_zeroed(1, sizeof *schedule);
    memcpy(schedule->name, words.words, sizeof schedule->name - 1);
    schedule->divisions = word_read(&reader, 1, 1 << 20);
    int flags = word_read(&reader, 0, DIRECT | USES_SCRATCH | USES_DATATYPES | REDUCES | KEEPS_ORDER | ONE_SIDED);
    reader.is_sound &= !(flags & ONE_SIDED) || !(flags & (USES_SCRATCH | USES_DATATYPES | REDUCES));
    schedule->is_one_sided = flags & ONE_SIDED;
    schedule->is_direct = flags & DIRECT;
    schedule->uses_scratch = flags & USES_SCRATCH;
    schedule->uses_datatypes = flags & USES_DATATYPES;
    schedule->keeps_order = flags & KEEPS_ORDER;
    schedule->tags = word_read(&reader, 1, INT_MAX);
    schedule->sends = flags & REDUCES ? word_read(&reader, 1, 1) : word_read(&reader, 0, MOST_PLACES);
    schedule->receives = count_read(&reader);
    schedule->places = schedule->sends + schedule->receives + count_read(&reader);
    schedule->step_count = count_read(&reader);
    if (flags & REDUCES) {
        schedule->windows = memory_zeroed((size_t)schedule->places, sizeof *schedule->windows);
        schedule->windows[0] = (struct window){0, schedule->divisions};
    }
    steps_read(&reader, schedule, ranks);
    if (reader.is_sound && reader.at == words.count)
        return schedule;
    schedule_free(schedule);
    return NULL;
}

/* All go out in order at the start, so MPI's own rule matches repeated edges, and they need no tags. */
struct schedule *schedule_direct(int in_count, const int *sources, int out_count, const int *targets, bool is_gather)
{
    int sends = is_gather ? 1 : out_count, count = in_count + out_count;
    struct schedule *schedule = memory_zeroed(1, sizeof *schedule);
    *schedule = (struct schedule){.name = "direct", .tags = 1, .is_direct = true, .divisions = 1, .sends = sends,
                                  .receives = in_count, .places = sends + in_count, .step_count = count};
    schedule->steps = memory_zeroed((size_t)count, sizeof *schedule->steps);
    schedule->all_segments = memory_zeroed((size_t)count, sizeof *schedule->all_segments);
    for (int index = 0; index < count; index++) {
        int out = index - in_count;
        schedule->all_segments[index] = (struct segment){out < 0 ? sends + index : is_gather ? 0 : out, 0, 1};
        schedule->steps[index] = (struct step){.kind = out < 0 ? STEP_RECEIVE : STEP_SEND,
                                               .peer = out < 0 ? sources[index] : targets[out],
                                               .segment_count = 1,
                                               .segments = &schedule->all_segments[index]};
    }
    return schedule;
}

void schedule_free(void *memory)
{
    struct schedule *schedule = memory;
    if (!schedule)
        return;
    free(schedule->windows);
    free(schedule->steps);
    free(schedule->all_segments);
    free(schedule->all_followers);
    free(schedule);
}
