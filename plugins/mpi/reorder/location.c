#include "reorder/location.h"

#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "base/memory.h"
#include "core/plan.h"

static int socket_of(int cpu)
{
    char path[96];
    int socket = -1;
    snprintf(path, sizeof path, "/sys/devices/system/cpu/cpu%d/topology/physical_package_id", cpu);
    FILE *file = fopen(path, "re");
    if (file && fscanf(file, "%d", &socket) != 1)
        socket = -1;
    if (file)
        fclose(file);
    return socket;
}

/* Returns -1 for a process that may run on several. */
static int socket_find(void)
{
    cpu_set_t allowed[8];
    int socket = -1;
    if (sched_getaffinity(0, sizeof allowed, allowed) != 0)
        return -1;
    for (int cpu = 0, seen = 0; cpu < (int)(8 * sizeof allowed); cpu++) {
        if (!CPU_ISSET_S(cpu, sizeof allowed, allowed))
            continue;
        int next = socket_of(cpu);
        if (seen++ > 0 && next != socket)
            return -1;
        socket = next;
    }
    return socket;
}

static int node_find(MPI_Comm comm)
{
    MPI_Comm node;
    int rank;
    PMPI_Comm_rank(comm, &rank);
    PMPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, rank, MPI_INFO_NULL, &node);
    PMPI_Bcast(&rank, 1, MPI_INT, 0, node);
    PMPI_Comm_free(&node);
    return rank;
}

/* Slurm's address reads "spine.leaf.node", and each switch is named by all that leads up to it. */
static void switches_find(struct location *own)
{
    const char *address = getenv("SLURM_TOPOLOGY_ADDR");
    size_t length = address ? strlen(address) : 0;
    for (int level = LEVEL_LEAF; level < LEVELS && length > 0; level++) {
        while (length > 0 && address[--length] != '.')
            continue;
        own->group[level] = (int)hash_text(address, length);
    }
}

struct location *locations_gather(MPI_Comm comm)
{
    int size, is_planned = plan_find(PLAN_LOCATION, NULL).count > 0, are_all_planned;
    struct location own = {.group[LEVEL_SOCKET] = socket_find()};
    PMPI_Comm_size(comm, &size);
    PMPI_Allreduce(&is_planned, &are_all_planned, 1, MPI_INT, MPI_MIN, comm);
    if (are_all_planned) {
        struct plan_record planned = plan_find(PLAN_LOCATION, NULL);
        for (size_t index = 0; index < planned.count && LEVEL_NODE + index < LEVELS; index++)
            own.group[LEVEL_NODE + index] = planned.words[index];
    } else {
        own.group[LEVEL_NODE] = node_find(comm);
        switches_find(&own);
    }
    struct location *all = memory_zeroed((size_t)size, sizeof *all);
    PMPI_Allgather(own.group, LEVELS, MPI_INT, all, LEVELS, MPI_INT, comm);
    return all;
}
