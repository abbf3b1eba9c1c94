/* A stand-in for a site's SPANK plugin. It tells each task the values of its options, and --site-hide=FOLDER hides that
 * folder from the tasks, as a container would.
 */
#define _GNU_SOURCE
#include <sched.h>
#include <slurm/spank.h>
#include <stddef.h>
#include <string.h>
#include <sys/mount.h>

SPANK_PLUGIN(site, 1)

static char *given[5];

static int remember(int index, const char *value, int remote)
{
    (void)remote;
    given[index] = strdup(value && *value ? value : "bare");
    return 0;
}

static struct spank_option options[] = {
    {"site-image", "[USER@]IMAGE", "Needs a value.", 1, 0, remember},
    {"site-level", "LEVEL", "May have a value.", 2, 1, remember},
    {"site-flag", NULL, "Has none.", 0, 2, remember},
    {"site-hide", "FOLDER", "Hides it.", 1, 3, remember},
    {"container-image", "IMAGE", "Does nothing.", 1, 4, remember},
};

int slurm_spank_init(spank_t spank, int argc, char **argv)
{
    (void)argc, (void)argv;
    /* salloc gets only the first, as it does with some plugins. */
    for (int index = 0; index < (spank_context() == S_CTX_ALLOCATOR ? 1 : 5); index++)
        spank_option_register(spank, &options[index]);
    return 0;
}

int slurm_spank_task_init_privileged(spank_t spank, int argc, char **argv)
{
    (void)spank, (void)argc, (void)argv;
    if (!given[3])
        return 0;
    return unshare(CLONE_NEWNS) || mount(NULL, "/", NULL, MS_REC | MS_PRIVATE, NULL) ||
                   mount("tmpfs", given[3], "tmpfs", 0, NULL)
               ? -1
               : 0;
}

int slurm_spank_task_init(spank_t spank, int argc, char **argv)
{
    (void)argc, (void)argv;
    const char *names[] = {"IMAGE", "LEVEL", "FLAG"};
    for (int index = 0; index < 3; index++)
        spank_setenv(spank, names[index], given[index] ? given[index] : "-", 1);
    return 0;
}
