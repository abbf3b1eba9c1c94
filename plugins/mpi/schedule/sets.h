/* The plan's schedules for this process, in a set for each collective on each communicator. */
#ifndef SPLACE_SETS_H
#define SPLACE_SETS_H

#include "core/fingerprint.h"
#include "schedule/schedule.h"

/* In the planner's order. */
enum collective {
    NEIGHBOR_ALLGATHER,
    NEIGHBOR_ALLTOALL,
    BCAST,
    GATHER,
    SCATTER,
    ALLGATHER,
    ALLTOALL,
    ALLREDUCE,
    REDUCE,
    REDUCE_SCATTER,
};

/* Which reductions may take a schedule. */
enum reductions { REDUCTIONS_NONE, REDUCTIONS_EXACT, REDUCTIONS_REORDERED };

struct set {
    int number;
    bool has_one_size, is_forced, forces_one_sided;
    struct plan_record record;
    int variant_count;
    struct schedule **variants;
};

/* The same in all ranks. */
extern struct scheduling {
    bool is_on, relays_nonblocking, has_dense;
    enum reductions reductions;
} scheduling;

/* Returns false if a record is damaged. */
bool sets_load(void);
void sets_drop(void);

/* Returns this process's set for the communicator with that fingerprint, or NULL. */
const struct set *set_find(MPI_Comm comm, enum collective collective, int root, struct fingerprint fingerprint);

/* Collective. Returns the set that all ranks of the communicator have for it, or NULL in all. */
const struct set *set_agree(MPI_Comm comm, enum collective collective, struct fingerprint fingerprint, int sends,
                            int receives);

/* The number of the variant for blocks of this size, which may be SIZES_UNKNOWN, or -1 for the library's own call. */
int set_choose(const struct set *set, uint64_t block_bytes);

#endif
