#include "record/section.h"

#include <signal.h>
#include <string.h>

#include "core/summary.h"
#include "core/world.h"

bool section_is_open;
atomic_int section_is_counting;
atomic_bool section_has_stopped;
struct stopwatch section_watch;

static void counting_set(bool is_wanted)
{
    /* A signal may come in the middle of this, or in another thread. The later change is then dropped. */
    static atomic_flag is_changing = ATOMIC_FLAG_INIT;
    if (atomic_flag_test_and_set(&is_changing))
        return;
    bool counts = is_wanted && section_is_open && !section_has_stopped;
    if (counts != stopwatch_is_running(&section_watch))
        (counts ? stopwatch_start : stopwatch_stop)(&section_watch, nanoseconds_by(CLOCK_MONOTONIC));
    section_is_counting = counts;
    atomic_flag_clear(&is_changing);
}

static void section_toggle(int signal)
{
    (void)signal;
    counting_set(!section_is_counting);
}

void section_open(const char *trigger)
{
    int signal = !trigger ? 0 : strcmp(trigger, "USR1") == 0 ? SIGUSR1 : strcmp(trigger, "USR2") == 0 ? SIGUSR2 : 0;
    bool waits = signal || (trigger && strcmp(trigger, "pcontrol") == 0);
    if (trigger && !waits && world.rank == 0)
        summary_warn(FIELDS(EVENT_BAD_RECORD_SECTION),
                     "SPLACE_RECORD_SECTION is not pcontrol, USR1 or USR2, so the whole run is recorded");
    section_is_open = true;
    counting_set(!waits);
    if (signal)
        sigaction(signal, &(struct sigaction){.sa_handler = section_toggle, .sa_flags = SA_RESTART}, NULL);
}

void section_close(void)
{
    section_is_open = false;
    counting_set(false);
}

void section_control(int level)
{
    if (level == 0 || level == 1)
        counting_set(level);
}

void section_stop(void)
{
    section_has_stopped = true;
    counting_set(false);
}
