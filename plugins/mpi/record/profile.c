#include "record/profile.h"

#include "core/codes.h"
#include "core/collect.h"
#include "core/world.h"
#include "record/counter.h"
#include "record/section.h"
#include "record/structure.h"

static struct text path;

void profile_open(const char *given)
{
    path = collect_path(given);
    structure_open();
}

void profile_write(MPI_Comm comm)
{
    if (!section_is_open)
        return;
    section_close();
    char host[MPI_MAX_PROCESSOR_NAME] = "";
    struct text own = {0};
    collect_host(host);
    if (world.rank == 0)
        text_add(&own, "splace-profile 1\nranks %d\n", world.size);
    text_add(&own, "rank %d %s\n", world.rank, *host ? host : "-");
    structure_print(&own);
    counters_print(&own);
    collect_file(comm, &own, path.data, EVENT_PROFILE_UNWRITABLE, "profile");
    text_clear(&own);
    text_clear(&path);
}
