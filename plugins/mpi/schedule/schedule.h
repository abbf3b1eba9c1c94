/* One rank's steps. The planner has checked them against the other ranks', and docs/runtime-files.md has their form. */
#ifndef SPLACE_SCHEDULE_H
#define SPLACE_SCHEDULE_H

#include <stdbool.h>

#include "core/plan.h"

enum step_kind { STEP_SEND, STEP_RECEIVE, STEP_COPY, STEP_COMBINE };

struct segment {
    int place, from, to;
};

/* The parts of a reduction's vector that a place holds. */
struct window {
    int from, to;
};

struct step {
    enum step_kind kind;
    int peer, tag;
    int segment_count, need_count, follower_count;
    struct segment *segments;
    int *followers;
};

struct schedule {
    char name[32];
    /* These hold for all ranks. */
    int tags;
    bool is_direct, uses_scratch, uses_datatypes, keeps_order, is_one_sided;
    int divisions;
    /* The places are the send slots, the receive slots and the scratch slots, in that order. */
    int sends, receives, places;
    /* One for each place of a reduction, and else NULL. */
    struct window *windows;
    int step_count;
    struct step *steps;
    struct segment *all_segments;
    int *all_followers;
};

static inline bool step_is_message(const struct step *step)
{
    return step->kind == STEP_SEND || step->kind == STEP_RECEIVE;
}

/* Returns NULL unless every number in the words is in range, for a communicator of this many ranks. */
struct schedule *schedule_parse(struct plan_record words, int ranks);

/* One message for each edge. Both lists are sorted. With "is_gather" there is one send slot for all targets. */
struct schedule *schedule_direct(int in_count, const int *sources, int out_count, const int *targets, bool is_gather);

void schedule_free(void *schedule);

#endif
