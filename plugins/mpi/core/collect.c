/* Texts pass up a binomial tree one at a time, so no rank holds more than one or talks to over log(size) others. */
#include "core/collect.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "core/summary.h"
#include "core/world.h"

static void pass_on(MPI_Comm comm, int rank, const char *data, int length, FILE *file)
{
    if (rank > 0)
        PMPI_Ssend(data ? data : "", length, MPI_CHAR, rank & (rank - 1), 0, comm);
    else if (file && length > 0)
        fwrite(data, 1, (size_t)length, file);
}

void collect_texts(MPI_Comm comm, const struct text *own, FILE *file)
{
    int rank, size, length;
    char *data = NULL;
    PMPI_Comm_rank(comm, &rank);
    PMPI_Comm_size(comm, &size);
    pass_on(comm, rank, own->data, (int)own->length, file);
    for (int span = 1; !(rank & span) && rank + span < size; span *= 2) {
        int child = rank + span;
        for (int author = child; author < child + span && author < size; author++) {
            MPI_Status status;
            PMPI_Probe(child, 0, comm, &status);
            PMPI_Get_count(&status, MPI_CHAR, &length);
            data = memory_resize(data, (size_t)length, 1);
            PMPI_Recv(data, length, MPI_CHAR, child, 0, comm, MPI_STATUS_IGNORE);
            pass_on(comm, rank, data, length, file);
        }
    }
    free(data);
}

struct text collect_path(const char *given)
{
    struct text path = {0};
    char *folder = *given == '/' ? NULL : getcwd(NULL, 0);
    text_add(&path, "%s%s%s", folder ? folder : "", folder ? "/" : "", given);
    free(folder);
    return path;
}

void collect_host(char host[MPI_MAX_PROCESSOR_NAME])
{
    int length = 0;
    PMPI_Get_processor_name(host, &length);
    for (char *at = host; *at; at++)
        if (!isgraph((unsigned char)*at))
            *at = '_';
}

/* Later jobs are placed by a profile, so no umask lets another user alter it. */
static FILE *draft_open(const char *draft)
{
    int descriptor = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0644);
    return descriptor < 0 ? NULL : fdopen(descriptor, "w");
}

static bool draft_finish(FILE *file, const char *draft, const char *path)
{
    bool is_whole = fputs("end\n", file) >= 0 && fflush(file) == 0 && !ferror(file);
    if (fclose(file) == 0 && is_whole && rename(draft, path) == 0)
        return true;
    int error = errno;
    unlink(draft);
    errno = error;
    return false;
}

bool collect_file(MPI_Comm comm, const struct text *own, const char *path, const char *event, const char *noun)
{
    char host[MPI_MAX_PROCESSOR_NAME] = "";
    struct text draft = {0};
    collect_host(host);
    text_add(&draft, "%s.%s.%ld.part", path, host, (long)getpid());
    FILE *file = world.rank == 0 ? draft_open(draft.data) : NULL;
    int open_error = errno;
    collect_texts(comm, own, file);
    bool is_written = file && draft_finish(file, draft.data, path);
    if (world.rank == 0 && !is_written) {
        const char *error = strerror(file ? errno : open_error);
        summary_warn(FIELDS(event, path, error), "the %s %s cannot be written: %s", noun, path, error);
    }
    text_clear(&draft);
    return is_written;
}
