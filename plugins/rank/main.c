/* splace-rank runs in front of each rank, and then becomes the program.
 *
 *   splace-rank [OPTION...] -- PROGRAM ARG...
 *
 *   --rank-variable=NAME    where the launcher puts the rank
 *   --ranks=FILE            line i is the rank for the process that Hydra numbered i
 *   --rank-of-process=FILE  line i is the rank that libsplace will give to process i
 *   --mapping=VALUE         the true PMI_process_mapping, or "unknown"
 *   --bindings=FILE         each rank's CPUs, GPUs and adapter
 *   --kinds=FILE            remove this if the node is not of the kind that the bindings assume; may be repeated
 *   --all-gpus              keep the other GPUs visible
 *   --local-gpus            the same, where the bindings give all of a node's ranks one order
 *   --own-gpus              name only the rank's GPUs in SLURM_STEP_GPUS, as --gpus-per-task does
 *   --show                  print what the rank got
 *   --quiet                 is for libexec/try-helper
 *   --set=NAME=VALUE        give the program this variable; may be repeated
 *   --number=NAME=/N        set the variable to the rank divided by N, or with %N to the remainder; may be repeated
 *   --unset=NAME            hide this variable from the program; may be repeated
 *   --describe=NAME         print that variable and what this node grants, and run no program
 */
#define _XOPEN_SOURCE 700

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "binding.h"
#include "describe.h"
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

/* Returns the line of the file that the variable numbers. */
static const char *rank_look_up(const char *path, const char *variable)
{
    static char line[32];
    int slot = variable_number(variable);
    FILE *file = fopen(path, "r");
    if (!file)
        fail("cannot read", path);
    errno = EINVAL;
    if (slot < 0)
        fail("the launcher set no", variable);
    for (int index = 0; index <= slot; index++)
        if (!fgets(line, sizeof line, file))
            fail("too few ranks in", path);
    fclose(file);
    line[strcspn(line, "\n")] = '\0';
    return line;
}

static void number_set(const char *entry, int rank)
{
    char name[64], operation, value[16];
    int operand;
    errno = EINVAL;
    if (sscanf(entry, "%63[^=]=%c%9d", name, &operation, &operand) != 3 || operand < 1 || rank < 0)
        fail("cannot work out", entry);
    snprintf(value, sizeof value, "%d", operation == '%' ? rank % operand : rank / operand);
    setenv(name, value, 1);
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

struct options {
    const char *rank_variable, *ranks, *rank_of_process, *mapping, *bindings, *show, *describe;
    const char *all_gpus, *local_gpus, *own_gpus;
};

/* Returns the index of the first word that is no option. */
static int options_parse(struct options *options, int argc, char **argv)
{
    const char *unkept;
    const struct {
        const char *name;
        const char **value;
    } known[] = {
        {"--rank-variable=", &options->rank_variable},
        {"--ranks=", &options->ranks},
        {"--rank-of-process=", &options->rank_of_process},
        {"--mapping=", &options->mapping},
        {"--bindings=", &options->bindings},
        {"--all-gpus", &options->all_gpus},
        {"--local-gpus", &options->local_gpus},
        {"--own-gpus", &options->own_gpus},
        {"--show", &options->show},
        {"--describe=", &options->describe},
        {"--quiet", &unkept},
        {"--kinds=", &unkept},
        {"--set=", &unkept},
        {"--unset=", &unkept},
        {"--number=", &unkept},
    };
    for (int index = 1; index < argc; index++) {
        const char *value = NULL;
        for (size_t option = 0; option < sizeof known / sizeof *known && !value; option++)
            if ((value = option_value(argv[index], known[option].name)))
                *known[option].value = value;
        if (!value)
            return index;
    }
    return argc;
}

static void pmi_relay(const char *mapping)
{
    int pmi = variable_number("PMI_FD");
    struct pmi_job job = {
        .mapping = strcmp(mapping, "unknown") == 0 ? NULL : mapping,
        .rank = variable_number("PMI_RANK"),
        .size = variable_number("PMI_SIZE"),
    };
    if (pmi >= 0 && relay_start(pmi, &job) < 0)
        fail("cannot relay", "PMI_FD");
}

int main(int argc, char **argv)
{
    struct options options = {.rank_variable = "SLURM_PROCID"};
    int index = options_parse(&options, argc, argv);
    if (options.describe) {
        node_describe(getenv(options.describe));
        return 0;
    }
    if (index + 1 >= argc || strcmp(argv[index], "--") != 0) {
        fputs("usage: splace-rank [OPTION...] -- PROGRAM ARG...\n", stderr);
        return 2;
    }
    if (options.ranks)
        setenv("PMI_RANK", rank_look_up(options.ranks, "PMI_RANK"), 1);
    if (options.mapping)
        pmi_relay(options.mapping);
    int rank = options.rank_of_process ? atoi(rank_look_up(options.rank_of_process, options.rank_variable))
                                       : variable_number(options.rank_variable);
    struct gpu_wishes wishes = {
        .keeps_all = options.all_gpus || options.local_gpus,
        .only_reorders = options.local_gpus != NULL,
        .tells_slurm = options.own_gpus && !options.local_gpus,
    };
    bool is_as_assumed = !options.bindings || binding_apply(options.bindings, rank, wishes);
    for (int word = 1; word < index; word++) {
        const char *value;
        if ((value = option_value(argv[word], "--set=")))
            putenv(argv[word] + strlen("--set="));
        else if ((value = option_value(argv[word], "--unset=")))
            unsetenv(value);
        else if ((value = option_value(argv[word], "--number=")))
            number_set(value, rank);
        else if (!is_as_assumed && (value = option_value(argv[word], "--kinds=")))
            unlink(value);
    }
    if (options.show)
        binding_show(rank);
    program_exec(argv + index + 1);
}
