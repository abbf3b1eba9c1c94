/* Texts pass up a binomial tree one at a time, so no rank holds more than one or talks to over log(size) others. */
#include "core/collect.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "core/summary.h"
#include "core/world.h"

/* A text travels in pieces, of which the last is short, so that passing it on takes no memory that could be lacking. */
enum { PIECE = 1 << 16 };

static void pass_on(MPI_Comm comm, int rank, const char *data, int length, FILE *file)
{
    if (rank > 0)
        PMPI_Ssend(data, length, MPI_CHAR, rank & (rank - 1), 0, comm);
    else if (file)
        fwrite(data, 1, (size_t)length, file);
}

static void text_relay(MPI_Comm comm, int rank, int child, FILE *file)
{
    static char piece[PIECE];
    for (int length = PIECE; length == PIECE;) {
        MPI_Status status;
        PMPI_Recv(piece, PIECE, MPI_CHAR, child, 0, comm, &status);
        PMPI_Get_count(&status, MPI_CHAR, &length);
        pass_on(comm, rank, piece, length, file);
    }
}

void collect_texts(MPI_Comm comm, const struct text *own, FILE *file)
{
    int rank, size;
    PMPI_Comm_rank(comm, &rank);
    PMPI_Comm_size(comm, &size);
    for (size_t done = 0; done <= own->length; done += PIECE) {
        size_t left = own->length - done;
        pass_on(comm, rank, left ? own->data + done : "", left < PIECE ? (int)left : PIECE, file);
    }
    for (int span = 1; !(rank & span) && rank + span < size; span *= 2)
        for (int child = rank + span, author = child; author < child + span && author < size; author++)
            text_relay(comm, rank, child, file);
}

struct path collect_path(const char *given)
{
    struct path path;
    char folder[PATH_MAX];
    bool is_relative = *given != '/' && getcwd(folder, sizeof folder);
    snprintf(path.data, sizeof path.data, "%s%s%.*s", is_relative ? folder : "", is_relative ? "/" : "", PATH_MAX, given);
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
    FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "w");
    if (descriptor >= 0 && !file) {
        close(descriptor);
        unlink(draft);
        errno = ENOMEM;
    }
    return file;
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
    char host[MPI_MAX_PROCESSOR_NAME] = "", draft[sizeof(struct path) + sizeof host + 32];
    collect_host(host);
    snprintf(draft, sizeof draft, "%s.%s.%ld.part", path, host, (long)getpid());
    FILE *file = world.rank == 0 ? draft_open(draft) : NULL;
    int open_error = errno;
    collect_texts(comm, own, file);
    bool is_written = file && draft_finish(file, draft, path);
    if (world.rank == 0 && !is_written) {
        const char *error = strerror(file ? errno : open_error);
        summary_warn(FIELDS(event, path, error), "the %s %s cannot be written: %s", noun, path, error);
    }
    return is_written;
}
