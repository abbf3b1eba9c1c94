#include "report.h"

#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/hash.h"
#include "choices.h"
#include "core/codes.h"

/* MPI has not started, so the launcher must tell. mpiexec's variables come first, since it may run under srun. */
static bool is_first_rank(void)
{
    static const char *const names[] = {"PMIX_RANK", "PMI_RANK", "OMPI_COMM_WORLD_RANK", "SLURM_PROCID"};
    for (size_t index = 0; index < sizeof names / sizeof *names; index++)
        if (getenv(names[index]))
            return strcmp(getenv(names[index]), "0") == 0;
    return true;
}

void report_library(const char *library)
{
    char path[PATH_MAX];
    int length = snprintf(path, sizeof path, "%s/%016" PRIx64, met_folder, hash_wide_text(library));
    bool is_ours = length < PATH_MAX && is_first_rank();
    int file = is_ours ? open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600) : -1;
    if (file < 0)
        return;
    bool is_whole = write(file, library, strlen(library)) == (ssize_t)strlen(library);
    if (close(file) != 0 || !is_whole)
        unlink(path);
}

static void field_write(FILE *file, const char *field)
{
    static const char special[] = "\\\t\n\r", letters[] = "\\tnr";
    fputc('\t', file);
    for (; *field; field++) {
        const char *found = strchr(special, *field);
        if (found)
            fputc('\\', file);
        fputc(found ? letters[found - special] : *field, file);
    }
}

void *report_unserved(const char *library, const char *cause, const char *detail)
{
    const char *path = getenv("SPLACE_SUMMARY");
    FILE *file = path && *path && is_first_rank() ? fopen(path, "ae") : NULL;
    if (!file)
        return NULL;
    fputs("splace-summary 2\n1\t" EVENT_UNSERVED, file);
    field_write(file, library);
    field_write(file, cause);
    if (detail)
        field_write(file, detail);
    fputs("\nend\n", file);
    fclose(file);
    return NULL;
}
