/* A library's collective may use hardware that the planner cannot see. So the first calls of each kind and size run
 * both ways on the same arguments, and all ranks then agree on the quicker.
 */
#ifndef SPLACE_TRIAL_H
#define SPLACE_TRIAL_H

#include "base/table.h"
#include "schedule/sets.h"

enum verdict { VERDICT_OPEN, VERDICT_SCHEDULE, VERDICT_LIBRARY };
enum contender { BY_SCHEDULE, BY_LIBRARY, CONTENDERS };
enum { TRIAL_CALLS = 3 };

struct trial {
    enum verdict verdict;
    enum collective collective;
    const struct schedule *schedule;
    uint32_t communicator;
    int size_class, calls;
    double seconds[TRIAL_CALLS][CONTENDERS];
};

/* "trials" belongs to one communicator, and its values are for free. The plan may know the verdict of an earlier run.
 */
struct trial *trial_for(struct table *trials, struct fingerprint communicator, enum collective collective,
                        const struct schedule *schedule, uint64_t block_bytes);

/* Both are collective over "comm", and go around the schedule and then around the library's call. */
void trial_start(struct trial *trial, enum contender contender, MPI_Comm comm);
void trial_stop(struct trial *trial, enum contender contender, MPI_Comm comm);

#endif
