#include "record/profile.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/collect.h"
#include "core/summary.h"
#include "core/world.h"
#include "record/counter.h"
#include "record/section.h"
#include "record/structure.h"

static struct text path;

void profile_open(const char *given)
{
    /* The program may have changed its folder by the end. */
    char *folder = *given == '/' ? NULL : getcwd(NULL, 0);
    text_add(&path, "%s%s%s", folder ? folder : "", folder ? "/" : "", given);
    free(folder);
    structure_open();
}

static void host_find(char host[MPI_MAX_PROCESSOR_NAME])
{
    int length = 0;
    PMPI_Get_processor_name(host, &length);
    for (char *at = host; *at; at++)
        if (!isgraph((unsigned char)*at))
            *at = '_';
}

static bool draft_finish(FILE *file, const char *draft)
{
    bool is_whole = fputs("end\n", file) >= 0 && fflush(file) == 0 && !ferror(file);
    if (fclose(file) == 0 && is_whole && rename(draft, path.data) == 0)
        return true;
    int error = errno;
    unlink(draft);
    errno = error;
    return false;
}

void profile_write(MPI_Comm comm)
{
    if (!section_is_open)
        return;
    section_close();
    char host[MPI_MAX_PROCESSOR_NAME] = "";
    struct text own = {0}, draft = {0};
    host_find(host);
    if (world.rank == 0)
        text_add(&own, "splace-profile 1\nranks %d\n", world.size);
    text_add(&own, "rank %d %s\n", world.rank, *host ? host : "-");
    structure_print(&own);
    counters_print(&own);
    text_add(&draft, "%s.%s.%ld.part", path.data, host, (long)getpid());
    FILE *file = world.rank == 0 ? fopen(draft.data, "wxe") : NULL;
    int open_error = errno;
    collect_texts(comm, &own, file);
    if (world.rank == 0 && !(file && draft_finish(file, draft.data)))
        summary_warn("the profile %s cannot be written: %s", path.data, strerror(file ? errno : open_error));
    text_clear(&own);
    text_clear(&draft);
    text_clear(&path);
}
