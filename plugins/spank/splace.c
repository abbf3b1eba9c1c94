/* Adds --splace-pattern and its companions to srun, sbatch and salloc.
 *
 *   optional /usr/local/lib/slurm/splace.so [planner=PATH] [node=PATH] [owner=USER] [timeout=SECONDS]
 *
 * When an srun has one of these options, itself or from its job, the planner prepares the placed launch and srun then
 * replaces itself with that. All this happens in the user's own srun process; slurmd and slurmstepd do nothing.
 */
#define _POSIX_C_SOURCE 200809L

#include <slurm/spank.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "launch.h"
#include "trust.h"

SPANK_PLUGIN(splace, 1)

#define PLACED "SPLACE_PLACED"
#define DEFAULT_TIMEOUT 120
/* Nothing can listen on this address, so SIGUSR1 cannot open Node's debugger. */
#define NO_DEBUGGER "--inspect-port=[ff00::]:0"

static int option_remember(int index, const char *value, int remote);

/* Slurm declares the strings of an option as writable. */
#define OPTION(index, name, value, usage) \
    {(char *)"splace-" name, (char *)value, (char *)usage, 1, index, option_remember}

static struct spank_option options[] = {
    OPTION(0, "pattern", "PATTERN", "Place the ranks for this traffic, such as stencil:8x8x8 or a file."),
    OPTION(1, "gpu-pattern", "PATTERN", "The same, for traffic between GPUs."),
    OPTION(2, "mapper", "NAME", "How to map ranks to nodes; auto by default."),
    OPTION(3, "effort", "LEVEL", "low, normal or high."),
    OPTION(4, "seed", "N", "Another seed gives another placement."),
    OPTION(5, "binder", "NAME", "How to give ranks their cores and GPUs; auto by default."),
    OPTION(6, "gpu-visibility", "MODE", "own, all, local or srun."),
    OPTION(7, "strategy", "NAME", "How srun chooses nodes outside an allocation."),
    OPTION(8, "topology", "FILE", "The fabric, in place of the site's."),
    OPTION(9, "routes", "PATH", "Its forwarding tables."),
    OPTION(10, "plan", "FILE", "Use a plan from splace plan."),
};
enum { OPTION_COUNT = sizeof options / sizeof *options };

/* Each given option as "--name=value". */
static char *given[OPTION_COUNT];

static int option_remember(int index, const char *value, int remote)
{
    if (remote || !value)
        return 0;
    free(given[index]);
    given[index] = malloc(strlen(options[index].name) + strlen(value) + sizeof "--=");
    if (given[index])
        sprintf(given[index], "--%s=%s", options[index].name, value);
    return 0;
}

static const char *argument_find(int argc, char **argv, const char *prefix)
{
    for (int index = 0; index < argc; index++)
        if (strncmp(argv[index], prefix, strlen(prefix)) == 0)
            return argv[index] + strlen(prefix);
    return NULL;
}

/* With --uid, or installed setuid, srun acts for another user, whose files must not be opened with these rights. */
static bool acts_for_another(const struct words *line)
{
    for (size_t index = 1; index < line->count; index++)
        if (getuid() == 0 && strncmp(line->items[index], "--ui", 4) == 0)
            return true;
    return getuid() != geteuid();
}

/* Returns only if the job cannot be placed, with the reason. */
static const char *job_place(int argc, char **argv)
{
    const char *planner = argument_find(argc, argv, "planner="), *node = argument_find(argc, argv, "node=");
    const char *timeout = argument_find(argc, argv, "timeout=");
    struct words line = {0}, env = {0}, command = {0};
    /* By now srun has added variables of its own, such as SLURM_MPI_TYPE, that would pass for the user's. */
    if (!words_read(&line, "/proc/self/cmdline") || !words_read(&env, "/proc/self/environ"))
        return "cannot read srun's command line";
    if (acts_for_another(&line))
        return "srun is acting for another user";
    /* A bare name is the user's own choice, through PATH. Node would look for it in the working folder instead. */
    const char *owner = argument_find(argc, argv, "owner=");
    if (node && strchr(node, '/') && path_is_exposed(node, owner))
        return "another user could replace the planner's node";
    if ((node || (planner && strchr(planner, '/'))) && path_is_exposed(planner ? planner : "", owner))
        return "another user could replace the planner";
    bool built = (!node || (words_add(&command, node) && words_add(&command, NO_DEBUGGER))) &&
                 words_add(&command, planner ? planner : "splace") && words_add(&command, "run") &&
                 words_add(&command, "--emit-launch");
    for (int index = 0; index < OPTION_COUNT; index++)
        built = built && (!given[index] || words_add(&command, given[index]));
    for (size_t index = 1; index < line.count; index++)
        built = built && words_add(&command, line.items[index]);
    if (!built || !words_add(&env, PLACED "=1"))
        return "out of memory";
    return launch_from_planner(&command, &env, timeout && atoi(timeout) > 0 ? atoi(timeout) : DEFAULT_TIMEOUT);
}

int slurm_spank_init(spank_t spank, int argc, char **argv)
{
    (void)argc, (void)argv;
    for (int index = 0; index < OPTION_COUNT; index++)
        spank_option_register(spank, &options[index]);
    return 0;
}

int slurm_spank_init_post_opt(spank_t spank, int argc, char **argv)
{
    (void)spank;
    if (spank_context() != S_CTX_LOCAL)
        return 0;
    bool wanted = false;
    for (int index = 0; index < OPTION_COUNT; index++)
        wanted = wanted || given[index];
    if (wanted && !getenv(PLACED))
        fprintf(stderr, "splace: warning: %s; the job runs unplaced\n", job_place(argc, argv));
    /* An srun that the job itself starts is placed afresh. */
    unsetenv(PLACED);
    return 0;
}
