/* Usage: witness FOLDER EXIT-CODE [WORD...]
 * Writes all that a task can see of how it was started to a file in FOLDER, as records that each end in a zero byte.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    char path[4096];
    const char *rank = getenv("SLURM_PROCID");
    snprintf(path, sizeof path, "%s/task-XXXXXX", argv[1]);
    FILE *file = fdopen(mkstemp(path), "w");
    for (int index = 0; index < argc; index++)
        fprintf(file, "argument %d=%s%c", index, argv[index], 0);
    for (char **entry = environ; *entry; entry++)
        fprintf(file, "%s%c", *entry, 0);
    for (int resource = 0; resource < RLIM_NLIMITS; resource++) {
        struct rlimit limit;
        getrlimit(resource, &limit);
        fprintf(file, "limit %d=%lu %lu%c", resource, limit.rlim_cur, limit.rlim_max, 0);
    }
    fprintf(file, "the umask=%o%cthe folder=%s%cthe cpus=", umask(0), 0, getcwd(path, sizeof path), 0);
    cpu_set_t cpus;
    sched_getaffinity(0, sizeof cpus, &cpus);
    for (int cpu = 0; cpu < CPU_SETSIZE; cpu++)
        if (CPU_ISSET(cpu, &cpus))
            fprintf(file, "%d,", cpu);
    fprintf(file, "%cthe gpus=", 0);
    for (int gpu = 0; gpu < 4; gpu++) {
        snprintf(path, sizeof path, "%s/dev/gpu%d", dirname(strdup(getenv("SLURM_CONF"))), gpu);
        if (open(path, O_RDONLY) >= 0 || errno == ENXIO)
            fprintf(file, "%d,", gpu);
    }
    fputc(0, file);
    fclose(file);
    printf("out of %s\n", rank);
    fprintf(stderr, "error of %s\n", rank);
    return atoi(argv[2]);
}
