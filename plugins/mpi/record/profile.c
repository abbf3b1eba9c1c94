#include "record/profile.h"

#include <stdio.h>

#include "core/collect.h"
#include "core/summary.h"
#include "core/world.h"
#include "record/checkpoint-file.h"
#include "record/checkpoint.h"
#include "record/counter.h"
#include "record/heading.h"
#include "record/snapshot.h"
#include "record/structure.h"
#include "record/timing.h"

static struct path path;

void profile_open(const char *given, const char *trigger, long long started)
{
    path = collect_path(given);
    heading_make(started);
    structure_open();
    timing_open();
    checkpoint_file_open(path.data, started);
    section_open(trigger);
    checkpoints_start();
}

static void losses_report(MPI_Comm comm)
{
    enum { STOPPED, CROWDED, LOSSES };
    int own[LOSSES] = {section_has_stopped, accounts_are_crowded}, ranks[LOSSES] = {0};
    PMPI_Reduce(own, ranks, LOSSES, MPI_INT, MPI_SUM, 0, comm);
    if (world.rank != 0)
        return;
    if (ranks[STOPPED] > 0)
        summary_warn(FIELDS(EVENT_PROFILE_STOPPED, NUMBER_FIELD(ranks[STOPPED]), NUMBER_FIELD(world.size)),
                     "recording stopped early, because %d of %d ranks ran out of memory", ranks[STOPPED], world.size);
    if (ranks[CROWDED] > 0)
        summary_warn(FIELDS(EVENT_PROFILE_CROWDED),
                     "the profile lacks some collectives, because the program has too many different communicators");
}

/* True only in rank 0, and only if the file is whole. */
static bool sections_collect(MPI_Comm comm)
{
    const char *opening = world.rank == 0 ? heading.profile : "";
    struct text whole = {.may_fail = true};
    text_add(&whole, "%s%s", opening, heading.section);
    snapshot_print(&whole);
    /* Without memory for its lines a rank still takes its turn, since the others wait for it. */
    char room[sizeof heading + 16];
    struct text bare = {.data = room};
    bare.length = (size_t)snprintf(room, sizeof room, "%s%sstopped\n", opening, heading.section);
    if (whole.has_failed)
        section_stop();
    const struct text *own = whole.has_failed ? &bare : &whole;
    bool is_written = collect_file(comm, own, path.data, EVENT_PROFILE_UNWRITABLE, "profile");
    text_clear(&whole);
    return is_written;
}

void profile_write(MPI_Comm comm)
{
    if (!section_is_open)
        return;
    section_close();
    /* Checkpoints go on while this rank waits for the others, which may yet be killed. */
    bool is_written = sections_collect(comm);
    PMPI_Barrier(comm);
    checkpoints_stop();
    /* Rank 0 leaves this reduction only when all have stopped. */
    losses_report(comm);
    if (is_written)
        checkpoint_files_remove();
    counters_close();
    accounts_close();
    structure_close();
}
