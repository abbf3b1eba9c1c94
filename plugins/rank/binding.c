#define _GNU_SOURCE

#include "binding.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "adapter.h"
#include "cpus.h"
#include "describe.h"

enum field { CPUS, THREADS, PLACES, GPU_VARIABLE, GPUS, ADAPTER, PORT, GRANTED, KIND, VARIABLES, OFI_NIC, FIELDS };

static void warn(int rank, const char *what)
{
    fprintf(stderr, "splace: rank %d runs without %s: %s\n", rank, what, strerror(errno));
}

/* Returns the line, which is for free, or NULL with errno set. */
static char *line_read(const char *path, int rank)
{
    FILE *file = fopen(path, "r");
    if (!file)
        return NULL;
    char *line = NULL;
    size_t room = 0;
    ssize_t width = getline(&line, &room, file);
    bool found = width > 0 && rank >= 0 && fseeko(file, (off_t)width * rank, SEEK_SET) == 0 &&
                 getline(&line, &room, file) == width;
    fclose(file);
    errno = EINVAL;
    if (found)
        return line;
    free(line);
    return NULL;
}

/* Sets a variable if it is among those that the program reads. One that the user set wins. */
static void suggest(const char *variables, const char *name, const char *value)
{
    if (variables && value && strstr(variables, name))
        setenv(name, value, 0);
}

static void adapter_apply(char *const *fields)
{
    char device[128];
    snprintf(device, sizeof device, "%s:%s", fields[ADAPTER], fields[PORT]);
    suggest(fields[VARIABLES], "UCX_NET_DEVICES", device);
    suggest(fields[VARIABLES], "MV2_IBA_HCA", fields[ADAPTER]);
    suggest(fields[VARIABLES], "MVP_IBA_HCA", fields[ADAPTER]);
    suggest(fields[VARIABLES], "MPIR_CVAR_CH4_OFI_PREF_NIC", fields[OFI_NIC]);
}

static void threads_apply(char *const *fields, int cpus)
{
    char most[16];
    snprintf(most, sizeof most, "%d", cpus);
    suggest(fields[VARIABLES], "OMP_NUM_THREADS", atoi(fields[THREADS]) < cpus ? fields[THREADS] : most);
    if (getenv("OMP_PLACES") || getenv("OMP_PROC_BIND") || getenv("GOMP_CPU_AFFINITY") || getenv("KMP_AFFINITY"))
        return;
    suggest(fields[VARIABLES], "OMP_PLACES", fields[PLACES]);
    suggest(fields[VARIABLES], "OMP_PROC_BIND", "spread");
}

/* The plan has not seen this node, so what the kernel really gives decides. */
static void cpus_apply(int rank, char *const *fields)
{
    const char *asked = getenv("OMP_NUM_THREADS");
    int count = cpus_bind(fields[CPUS], asked ? atoi(asked) : 0);
    if (count < 0)
        warn(rank, "its CPUs");
    if (count <= 0)
        return;
    threads_apply(fields, count);
    /* MVAPICH 2 and 3 would pin the rank again in MPI_Init. */
    suggest(fields[VARIABLES], "MV2_ENABLE_AFFINITY", "0");
    suggest(fields[VARIABLES], "MVP_ENABLE_AFFINITY", "0");
}

bool binding_apply(const char *path, int rank, struct gpu_wishes wishes)
{
    char *fields[FIELDS], *line = line_read(path, rank);
    if (!line) {
        warn(rank, "its binding");
        return true;
    }
    for (int index = 0; index < FIELDS; index++) {
        char *word = strtok(index == 0 ? line : NULL, " \n");
        fields[index] = word && strcmp(word, "-") != 0 ? word : NULL;
    }
    bool is_as_assumed = !fields[KIND] || strcmp(fields[KIND], node_kind()) == 0;
    const char *local = getenv("SLURM_LOCALID"), *node = getenv("SLURMD_NODENAME");
    if (!is_as_assumed && node && local && strcmp(local, "0") == 0)
        fprintf(stderr, "splace: %s differs from the nodes that Slurm describes alike; its CPUs are not bound this time\n", node);
    if (is_as_assumed && fields[CPUS] && fields[THREADS] && fields[PLACES])
        cpus_apply(rank, fields);
    if (fields[GPU_VARIABLE] && fields[GPUS])
        gpus_choose(fields[GPU_VARIABLE], fields[GPUS], fields[GRANTED], wishes);
    if (is_as_assumed && fields[ADAPTER] && fields[PORT] && !adapter_is_chosen())
        adapter_apply(fields);
    free(line);
    return is_as_assumed;
}

void binding_show(int rank)
{
    char host[256] = "";
    const char *gpus = gpus_visible(), *adapter = NULL;
    const char *const names[] = {"UCX_NET_DEVICES", "MV2_IBA_HCA", "MVP_IBA_HCA", "MPIR_CVAR_CH4_OFI_PREF_NIC"};
    for (size_t index = 0; index < sizeof names / sizeof *names && !adapter; index++)
        adapter = getenv(names[index]);
    gethostname(host, sizeof host - 1);
    fprintf(stderr, "splace: rank %d host %s cpus %s gpus %s adapter %s\n", rank, host, cpus_allowed(),
            gpus ? gpus : "-", adapter ? adapter : "-");
}
