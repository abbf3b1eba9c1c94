/* Asks Slurm's libpmi2 for the node mapping as MVAPICH does, and passes a value round the ranks to show that other
 * messages still get through. Prints "RANK HOST" and, from rank 0, "map VALUE".
 */
#include <slurm/pmi2.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* The prefix of MPICH's variables, by which splace knows a library of that family. */
const char *const family = "MPIR_CVAR_";

int main(void)
{
    int spawned, size, rank, application, found, length;
    char mapping[PMI2_MAX_VALLEN], key[32], value[32], host[64];
    if (PMI2_Init(&spawned, &size, &rank, &application) != PMI2_SUCCESS)
        return 3;
    if (PMI2_Info_GetJobAttr("PMI_process_mapping", mapping, sizeof mapping, &found) != PMI2_SUCCESS || !found)
        return 4;
    snprintf(key, sizeof key, "from-%d", rank);
    snprintf(value, sizeof value, "%d", rank);
    if (PMI2_KVS_Put(key, value) != PMI2_SUCCESS || PMI2_KVS_Fence() != PMI2_SUCCESS)
        return 5;
    snprintf(key, sizeof key, "from-%d", (rank + 1) % size);
    if (PMI2_KVS_Get(NULL, PMI2_ID_NULL, key, value, sizeof value, &length) != PMI2_SUCCESS)
        return 6;
    if (atoi(value) != (rank + 1) % size || gethostname(host, sizeof host) != 0)
        return 7;
    printf("%d %s\n", rank, host);
    /* Slurm splits lines over 1,024 bytes and lets other ranks in between; a short label leaves room for the value. */
    if (rank == 0)
        printf("map %s\n", mapping);
    return PMI2_Finalize();
}
