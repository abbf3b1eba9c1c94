/* splace-rank runs in front of each rank, and then becomes the program.
 *
 *   splace-rank [--mapping=VALUE|unknown] [--ranks=FILE] -- PROGRAM ARG...
 *   splace-rank --check
 *
 * --mapping is the true value of PMI_process_mapping. Line i of the --ranks file is the rank for the process that the
 * launcher numbered i. --check only shows that this node can run the helper.
 */
#define _POSIX_C_SOURCE 200809L

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "relay.h"

static _Noreturn void fail(const char *what, const char *subject)
{
    int code = errno;
    fprintf(stderr, "splace: error: %s %s: %s\n", what, subject, strerror(code));
    /* As Slurm does, so that a missing program gives 2. */
    exit(code);
}

/* Returns the text after "name" in "word", or NULL if the word starts otherwise. */
static const char *option_value(const char *word, const char *name)
{
    return strncmp(word, name, strlen(name)) == 0 ? word + strlen(name) : NULL;
}

/* Returns -1 unless the variable holds a number from 0 up. */
static int variable_number(const char *name)
{
    const char *text = getenv(name);
    char *end;
    long value = text ? strtol(text, &end, 10) : -1;
    return value >= 0 && value <= INT_MAX && end != text && *end == '\0' ? (int)value : -1;
}

static void rank_renumber(const char *path)
{
    char line[32];
    int slot = variable_number("PMI_RANK");
    FILE *file = fopen(path, "r");
    if (!file)
        fail("cannot read", path);
    errno = EINVAL;
    if (slot < 0)
        fail("the launcher set no", "PMI_RANK");
    for (int index = 0; index <= slot; index++)
        if (!fgets(line, sizeof line, file))
            fail("too few ranks in", path);
    fclose(file);
    line[strcspn(line, "\n")] = '\0';
    setenv("PMI_RANK", line, 1);
}

static _Noreturn void program_exec(char **argv)
{
    char local[PATH_MAX];
    execvp(argv[0], argv);
    /* srun also looks in the working folder. */
    if (errno == ENOENT && !strchr(argv[0], '/') && snprintf(local, sizeof local, "./%s", argv[0]) < PATH_MAX)
        execvp(local, argv);
    fail("cannot run", argv[0]);
}

int main(int argc, char **argv)
{
    const char *mapping = NULL, *ranks = NULL, *value;
    int index = 1;
    if (argc == 2 && strcmp(argv[1], "--check") == 0)
        return 0;
    for (; index < argc; index++) {
        if ((value = option_value(argv[index], "--mapping=")))
            mapping = value;
        else if ((value = option_value(argv[index], "--ranks=")))
            ranks = value;
        else
            break;
    }
    if (index + 1 >= argc || strcmp(argv[index], "--") != 0) {
        fputs("usage: splace-rank [--mapping=VALUE] [--ranks=FILE] -- PROGRAM ARG...\n", stderr);
        return 2;
    }
    if (ranks)
        rank_renumber(ranks);
    int pmi = variable_number("PMI_FD");
    if (mapping && pmi >= 0) {
        struct pmi_job job = {
            .mapping = strcmp(mapping, "unknown") == 0 ? NULL : mapping,
            .rank = variable_number("PMI_RANK"),
            .size = variable_number("PMI_SIZE"),
        };
        if (relay_start(pmi, &job) < 0)
            fail("cannot relay", "PMI_FD");
    }
    /* These placed this step, and would also place any that the program starts. */
    unsetenv("SLURM_HOSTFILE");
    unsetenv("SLURM_DISTRIBUTION");
    unsetenv("SLURM_ARBITRARY_NODELIST");
    program_exec(argv + index + 1);
}
