#include "reorder/location.h"

#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "core/agree.h"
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

static bool node_find(const struct move *move, int *leader)
{
    MPI_Comm node;
    int result = PMPI_Comm_split_type(move->comm, MPI_COMM_TYPE_SHARED, move->rank, MPI_INFO_NULL, &node);
    if (!move_has_made(move, result, &node))
        return false;
    *leader = move->rank;
    PMPI_Bcast(leader, 1, MPI_INT, 0, node);
    PMPI_Comm_free(&node);
    return true;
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

bool locations_gather(const struct move *move, struct location *all)
{
    struct location own = {.group[LEVEL_SOCKET] = socket_find()};
    struct plan_record planned = plan_find(PLAN_LOCATION, NULL);
    if (holds_in_all(planned.count > 0, move->comm)) {
        for (size_t index = 0; index < planned.count && LEVEL_NODE + index < LEVELS; index++)
            own.group[LEVEL_NODE + index] = planned.words[index];
    } else {
        if (!node_find(move, &own.group[LEVEL_NODE]))
            return false;
        switches_find(&own);
    }
    PMPI_Allgather(own.group, LEVELS, MPI_INT, all, LEVELS, MPI_INT, move->comm);
    return true;
}
