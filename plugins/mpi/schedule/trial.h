/* A library's collective may use hardware that the planner cannot see. So calls of one kind and size take turns between
 * the schedule and the library until all ranks agree on the quicker. No call runs twice.
 */
#ifndef SPLACE_TRIAL_H
#define SPLACE_TRIAL_H

#include "base/table.h"
#include "schedule/sets.h"

enum verdict { VERDICT_OPEN, VERDICT_SCHEDULE, VERDICT_LIBRARY };
enum contender { BY_SCHEDULE, BY_LIBRARY, CONTENDERS };

struct trial {
    enum verdict verdict;
    enum collective collective;
    const struct schedule *schedule;
    uint32_t communicator;
    int size_class;
    /* A pair is a timed call by the schedule and a later one of its size by the library. The lead is the schedule's. */
    int calls, pairs, lead;
    /* The call that began the present pair, its size, and how many of its two calls have been timed. */
    int pair_call, timed;
    uint64_t pair_bytes;
    /* These alone differ between ranks. */
    bool is_timing;
    double start;
    uint64_t nanoseconds[CONTENDERS];
};

/* "trials" belongs to one communicator, and its values are for free. The plan may know the verdict of an earlier run.
 */
struct trial *trial_for(struct table *trials, struct fingerprint communicator, enum collective collective,
                        const struct schedule *schedule, uint64_t block_bytes);

/* Collective over "comm", for a blocking call while the verdict is open. Returns who is to run the call, and may close
 * the verdict. Where "block_bytes" is SIZES_UNKNOWN, the largest "own_bytes" of any rank stands for the call's size.
 */
enum contender trial_begin(struct trial *trial, uint64_t block_bytes, uint64_t own_bytes, MPI_Comm comm);

/* After that call. It waits for nobody. */
void trial_end(struct trial *trial);

#endif
