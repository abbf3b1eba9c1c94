#include "core/fingerprint.h"

#include "base/hash.h"
#include "base/table.h"

struct fingerprint fingerprint_find(MPI_Comm comm, const struct neighbours *own)
{
    int rank;
    uint64_t sums[2] = {0}, totals[2];
    struct table seen = {0};
    PMPI_Comm_rank(comm, &rank);
    for (int *target = own->targets; target < own->targets + own->out_count; target++) {
        if (*target < 0 || *target == rank || table_add(&seen, (uint64_t)*target, target) != target)
            continue;
        for (uint32_t word = 0; word < 2; word++)
            sums[word] += hash_step(hash_step(hash_step(0, word + 1), (uint32_t)rank), (uint32_t)*target);
    }
    table_clear(&seen, NULL);
    PMPI_Allreduce(sums, totals, 2, MPI_UINT64_T, MPI_SUM, comm);
    return (struct fingerprint){{(uint32_t)totals[0], (uint32_t)totals[1]}};
}
