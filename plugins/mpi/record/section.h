/* When the recorder counts, and the clock that runs only then. */
#ifndef SPLACE_SECTION_H
#define SPLACE_SECTION_H

#include <stdatomic.h>
#include <stdbool.h>
#include <time.h>

#include "base/stopwatch.h"

/* The same in all ranks, so it decides who joins the recorder's collective steps. */
extern bool section_is_open;
extern atomic_int section_is_counting;
extern atomic_bool section_has_stopped;
extern struct stopwatch section_watch;

/* With no "trigger" counting starts now. "pcontrol" waits for MPI_Pcontrol, and "USR1" or "USR2" for that signal. */
void section_open(const char *trigger);
void section_close(void);

/* MPI_Pcontrol: 0 pauses and 1 resumes. Other levels belong to other tools. */
void section_control(int level);

/* Memory has run out. This rank keeps what it has counted, and counts no more. */
void section_stop(void);

static inline int64_t nanoseconds_by(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

/* For how long it has counted. "clock" is CLOCK_MONOTONIC or its coarse form. */
static inline int64_t section_elapsed(clockid_t clock)
{
    return stopwatch_read(&section_watch, nanoseconds_by(clock));
}

#endif
