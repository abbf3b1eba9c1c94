#include "pack/tally.h"

#include "base/lock.h"
#include "core/summary.h"

static const char *const SUBJECTS[TALLY_SUBJECTS] = {"MPI_Pack", "MPI_Unpack", SUBJECT_SEND, SUBJECT_BLOCK};
static const struct {
    const char *event, *cause;
} OUTCOMES[ROUTE_BASIC] = {
    [ROUTE_PLAN] = {EVENT_PACKED, NULL},
    [ROUTE_FIRST_USE] = {EVENT_LEFT, CAUSE_TYPE_NOT_COMPILED},
    [ROUTE_UNREADABLE] = {EVENT_LEFT, CAUSE_TYPE_UNREADABLE},
    [ROUTE_DEVICE] = {EVENT_LEFT, CAUSE_DEVICE_MEMORY},
    [ROUTE_ONE_RUN] = {EVENT_NOT_PACKED, CAUSE_ONE_RUN},
    [ROUTE_EMPTY] = {EVENT_NOT_PACKED, CAUSE_NO_DATA},
    [ROUTE_TOO_LARGE] = {EVENT_LEFT, CAUSE_TOO_LARGE},
    [ROUTE_OTHER_SEND] = {EVENT_LEFT, CAUSE_OTHER_SEND},
    [ROUTE_NO_MEMORY] = {EVENT_LEFT, CAUSE_OUT_OF_MEMORY},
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
            uint64_t times = counts[subject][route];
            if (times > 0)
                summary_count(FIELDS(OUTCOMES[route].event, SUBJECTS[subject], OUTCOMES[route].cause), times);
        }
    }
}
