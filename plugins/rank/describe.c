#define _POSIX_C_SOURCE 200809L

#include "describe.h"

#include <glob.h>
#include <inttypes.h>
#include <stdio.h>

#include "cpus.h"
#include "gpus.h"

/* Nodes on which all these files agree have the same cores, caches, domains, devices and live ports. */
static const char *const TRAITS[] = {
    "/sys/devices/system/cpu/online",
    "/sys/devices/system/cpu/cpu0/topology/*_siblings_list",
    "/sys/devices/system/cpu/cpu0/cache/index*/shared_cpu_list",
    "/sys/devices/system/node/node*/cpulist",
    "/sys/bus/pci/devices/*/device",
    "/sys/bus/pci/devices/*/current_compute_partition",
    "/sys/class/infiniband/*/ports/*/state",
    "/sys/class/infiniband/*/ports/*/link_layer",
    "/sys/class/infiniband/*/ports/*/rate",
};

/* FNV-1a. */
static uint64_t hash_add(uint64_t hash, int byte)
{
    return (hash ^ (uint8_t)byte) * 0x100000001b3;
}

static uint64_t hash_add_file(uint64_t hash, const char *path)
{
    for (const char *next = path; *next; next++)
        hash = hash_add(hash, *next);
    FILE *file = fopen(path, "r");
    if (!file)
        return hash;
    for (int byte; (byte = getc(file)) != EOF;)
        hash = hash_add(hash, byte);
    fclose(file);
    return hash;
}

const char *node_kind(void)
{
    static char text[17];
    uint64_t hash = 0xcbf29ce484222325;
    for (size_t trait = 0; trait < sizeof TRAITS / sizeof *TRAITS; trait++) {
        glob_t found;
        if (glob(TRAITS[trait], 0, NULL, &found) != 0)
            continue;
        for (size_t index = 0; index < found.gl_pathc; index++)
            hash = hash_add_file(hash, found.gl_pathv[index]);
        globfree(&found);
    }
    snprintf(text, sizeof text, "%" PRIx64, hash);
    return text;
}

void node_describe(const char *name)
{
    const char *gpus = gpus_granted();
    printf("splace-node %s cpus=%s gpus=%s kind=%s\n", name ? name : "-", cpus_allowed(), gpus ? gpus : "", node_kind());
}
