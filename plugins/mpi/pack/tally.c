#include "pack/tally.h"

#include "base/lock.h"
#include "core/summary.h"

static const char *const SUBJECTS[TALLY_SUBJECTS] = {"MPI_Pack", "MPI_Unpack", "a send", "a block of a schedule"};
static const char *const OUTCOMES[ROUTE_BASIC] = {
    [ROUTE_PLAN] = "used a copy plan",
    [ROUTE_FIRST_USE] = "was left to the library: its type was not compiled yet",
    [ROUTE_UNREADABLE] = "was left to the library: its type could not be compiled",
    [ROUTE_DEVICE] = "was left to the library: its data is in device memory",
    [ROUTE_ONE_RUN] = "needed no packing: its data is one run of bytes",
    [ROUTE_EMPTY] = "needed no packing: it moves no data",
    [ROUTE_TOO_LARGE] = "was left to the library: its packed copy would be too large",
    [ROUTE_OTHER_SEND] = "was left to the library: its form is persistent, MPI_Isendrecv or in place",
};

static uint64_t counts[TALLY_SUBJECTS][ROUTE_BASIC];

void tally_add(enum tally_subject subject, enum route route)
{
    if (route == ROUTE_BASIC)
        return;
    lock_take();
    counts[subject][route]++;
    lock_release();
}

void tally_report(void)
{
    for (int subject = 0; subject < TALLY_SUBJECTS; subject++) {
        for (int route = 0; route < ROUTE_BASIC; route++) {
            if (counts[subject][route] == 0)
                continue;
            struct text sentence = {0};
            text_add(&sentence, "%s %s", SUBJECTS[subject], OUTCOMES[route]);
            summary_count(sentence, counts[subject][route]);
        }
    }
}
