#include "core/fingerprint.h"

#include "base/hash.h"
#include "base/table.h"
#include "core/world.h"

/* Whether an earlier slot has the same target. The table makes that quick, as long as there is memory for it. */
static bool is_repeated(struct table *seen, int *targets, int slot)
{
    const int *first = seen->room ? table_add(seen, (uint64_t)targets[slot], &targets[slot]) : targets;
    while (*first != targets[slot])
        first++;
    return first != &targets[slot];
}

struct fingerprint fingerprint_find(MPI_Comm comm, const struct neighbours *own, enum edge_choice choice)
{
    int rank;
    uint64_t sums[2], totals[2];
    struct table seen = {0};
    PMPI_Comm_rank(comm, &rank);
    for (uint32_t word = 0; word < 2; word++)
        sums[word] = hash_step(hash_step(hash_step(0, word + 3), (uint32_t)rank), (uint32_t)world.rank);
    if (choice == DISTINCT_EDGES && !table_try_reserve(&seen, (size_t)own->out_count))
        table_clear(&seen, NULL);
    for (int slot = 0; slot < own->out_count; slot++) {
        int *target = &own->targets[slot];
        if (*target < 0 || (choice == DISTINCT_EDGES && (*target == rank || is_repeated(&seen, own->targets, slot))))
            continue;
        for (uint32_t word = 0; word < 2; word++)
            sums[word] += hash_step(hash_step(hash_step(0, word + 1), (uint32_t)rank), (uint32_t)*target);
    }
    table_clear(&seen, NULL);
    PMPI_Allreduce(sums, totals, 2, MPI_UINT64_T, MPI_SUM, comm);
    return (struct fingerprint){{(uint32_t)totals[0], (uint32_t)totals[1]}};
}

struct plan_record fingerprint_match(MPI_Comm comm, enum plan_kind kind, struct fingerprint fingerprint,
                                     const struct plan_record *previous)
{
    int rank, size;
    PMPI_Comm_rank(comm, &rank);
    PMPI_Comm_size(comm, &size);
    struct plan_record record = plan_find(kind, previous);
    while (record.words && !(record.count > MATCH_WORDS && (uint32_t)record.words[0] == fingerprint.words[0] &&
                             (uint32_t)record.words[1] == fingerprint.words[1] && record.words[MATCH_SIZE] == size &&
                             record.words[MATCH_RANK] == rank))
        record = plan_find(kind, &record);
    return record;
}

bool fingerprint_agree(MPI_Comm comm, int number)
{
    int votes[] = {number, ~number}, highest[2];
    PMPI_Allreduce(votes, highest, 2, MPI_INT, MPI_MAX, comm);
    return highest[0] == ~highest[1] && number >= 0;
}
