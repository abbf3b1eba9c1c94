#include "record/section.h"

#include <signal.h>
#include <string.h>

#include "core/summary.h"
#include "core/world.h"

bool section_is_open;
atomic_int section_is_counting;

static void section_toggle(int signal)
{
    (void)signal;
    section_is_counting ^= section_is_open;
}

void section_open(const char *trigger)
{
    int signal = !trigger ? 0 : strcmp(trigger, "USR1") == 0 ? SIGUSR1 : strcmp(trigger, "USR2") == 0 ? SIGUSR2 : 0;
    bool waits = signal || (trigger && strcmp(trigger, "pcontrol") == 0);
    if (trigger && !waits && world.rank == 0)
        summary_warn(FIELDS(EVENT_BAD_RECORD_SECTION),
                     "SPLACE_RECORD_SECTION is not pcontrol, USR1 or USR2, so the whole run is recorded");
    section_is_open = true;
    section_is_counting = !waits;
    if (signal)
        sigaction(signal, &(struct sigaction){.sa_handler = section_toggle, .sa_flags = SA_RESTART}, NULL);
}

void section_close(void)
{
    section_is_open = false;
    section_is_counting = false;
}

void section_control(int level)
{
    if (section_is_open && (level == 0 || level == 1))
        section_is_counting = level;
}
