#include "trace/trace.h"

#include <stdlib.h>

#include "core/collect.h"
#include "core/summary.h"
#include "core/world.h"
#include "trace/clock.h"

/* By default the ranks share a budget, so that a large job's file can still be read. */
enum { JOB_EVENTS = 1 << 24, FEWEST_EVENTS = 1 << 14, USUAL_EVENTS = 1 << 20, MOST_EVENTS = 1 << 24 };

static struct path path;

static size_t bound_find(void)
{
    const char *given = getenv("SPLACE_TRACE_EVENTS");
    if (given && *given) {
        char *end;
        long bound = strtol(given, &end, 10);
        if (!*end && bound >= 1 && bound <= MOST_EVENTS)
            return (size_t)bound;
        if (world.rank == 0)
            summary_warn(FIELDS(EVENT_BAD_TRACE_EVENTS, NUMBER_FIELD(MOST_EVENTS)),
                         "SPLACE_TRACE_EVENTS is not a number from 1 to %d, so it is ignored", MOST_EVENTS);
    }
    int share = JOB_EVENTS / world.size;
    return share < FEWEST_EVENTS ? FEWEST_EVENTS : share > USUAL_EVENTS ? USUAL_EVENTS : (size_t)share;
}

void trace_open(const char *given, MPI_Comm comm)
{
    path = collect_path(given);
    clock_align(comm);
    contexts_open();
    events_open(bound_find());
}

void trace_write(MPI_Comm comm)
{
    if (!*path.data)
        return;
    struct text own = {0};
    if (world.rank == 0)
        text_add(&own, "splace-trace 1\nranks %d\n", world.size);
    int is_cut = events_close(&own), cut_ranks = 0;
    PMPI_Reduce(&is_cut, &cut_ranks, 1, MPI_INT, MPI_SUM, 0, comm);
    if (collect_file(comm, &own, path.data, EVENT_TRACE_UNWRITABLE, "matching trace")) {
        summary_note(FIELDS(EVENT_TRACE_WRITTEN, path.data));
        if (cut_ranks > 0)
            summary_warn(FIELDS(EVENT_TRACE_CUT, NUMBER_FIELD(cut_ranks), NUMBER_FIELD(world.size)),
                         "the matching trace is cut short, because %d of %d ranks reached SPLACE_TRACE_EVENTS",
                         cut_ranks, world.size);
    }
    contexts_close();
    text_clear(&own);
    *path.data = '\0';
}
