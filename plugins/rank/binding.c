#define _GNU_SOURCE

#include "binding.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cpus.h"
#include "describe.h"

enum field { CPUS, THREADS, PLACES, GPU_VARIABLE, GPUS, ADAPTER, PORT, GRANTED, KIND, FIELDS };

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

/* A variable that the user set wins. */
static void suggest(const char *name, const char *value)
{
    setenv(name, value, 0);
}

static void adapter_apply(const char *name, const char *port)
{
    char value[128];
    suggest("MV2_IBA_HCA", name);
    suggest("MVP_IBA_HCA", name);
    snprintf(value, sizeof value, "%s:%s", name, port);
    suggest("UCX_NET_DEVICES", value);
    /* Without the equals sign NCCL takes mlx5_1 to mean mlx5_10 as well. */
    snprintf(value, sizeof value, "=%s:%s", name, port);
    suggest("NCCL_IB_HCA", value);
}

/* The plan has not seen this node, so what the kernel really gives decides. */
static void cpus_apply(int rank, const char *list, const char *threads, const char *places)
{
    const char *asked = getenv("OMP_NUM_THREADS");
    int count = cpus_bind(list, asked ? atoi(asked) : 0);
    if (count < 0)
        warn(rank, "its CPUs");
    if (count <= 0)
        return;
    char most[16];
    snprintf(most, sizeof most, "%d", count);
    suggest("OMP_NUM_THREADS", atoi(threads) < count ? threads : most);
    suggest("OMP_PLACES", places);
    suggest("OMP_PROC_BIND", "spread");
    /* MVAPICH would pin the rank again in MPI_Init. */
    suggest("MV2_ENABLE_AFFINITY", "0");
    suggest("MVP_ENABLE_AFFINITY", "0");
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
        cpus_apply(rank, fields[CPUS], fields[THREADS], fields[PLACES]);
    if (fields[GPU_VARIABLE] && fields[GPUS])
        gpus_choose(fields[GPU_VARIABLE], fields[GPUS], fields[GRANTED], wishes);
    if (is_as_assumed && fields[ADAPTER] && fields[PORT])
        adapter_apply(fields[ADAPTER], fields[PORT]);
    free(line);
    return is_as_assumed;
}

void binding_show(int rank)
{
    char host[256] = "";
    const char *gpus = gpus_visible(), *adapter = getenv("UCX_NET_DEVICES");
    gethostname(host, sizeof host - 1);
    fprintf(stderr, "splace: rank %d host %s cpus %s gpus %s adapter %s\n", rank, host, cpus_allowed(),
            gpus ? gpus : "-", adapter ? adapter : "-");
}
