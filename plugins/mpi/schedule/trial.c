#include "schedule/trial.h"

#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "base/memory.h"
#include "core/blocks.h"
#include "core/summary.h"
#include "schedule/operation.h"
#include "schedule/progress.h"

enum {
    /* The schedule is predicted to win, and a call that comes only a few times could not repay the library's turns. */
    UNTIMED_CALLS = 7,
    /* Sizes that differ by less than this part count as one. It is less than a win takes. */
    SIZE_TOLERANCE = 32,
    /* The calls that a pair waits for its size to come again. */
    PATIENCE = 16,
    WIN_PERCENT = 95,
    /* A pair in which one side takes this much of the other's time counts twice. */
    ROUT_PERCENT = 150,
    DECISIVE_LEAD = 4,
    MOST_PAIRS = 7,
    MOST_CALLS = 96,
};
enum verdict_word { KNOWN_COMMUNICATOR, KNOWN_COLLECTIVE, KNOWN_ALGORITHM, KNOWN_SIZE_CLASS, KNOWN_WINS, KNOWN_WORDS };

static enum verdict verdict_recall(const struct trial *trial)
{
    const char *name = trial->schedule->name;
    const int32_t wanted[] = {(int32_t)trial->communicator, trial->collective, (int32_t)hash_text(name, strlen(name)),
                              trial->size_class};
    for (struct plan_record known = plan_find(PLAN_VERDICT, NULL); known.words; known = plan_find(PLAN_VERDICT, &known))
        if (known.count >= KNOWN_WORDS && memcmp(known.words, wanted, sizeof wanted) == 0)
            return known.words[KNOWN_WINS] ? VERDICT_SCHEDULE : VERDICT_LIBRARY;
    return VERDICT_OPEN;
}

struct trial *trial_for(struct table *trials, struct fingerprint communicator, enum collective collective,
                        const struct schedule *schedule, uint64_t block_bytes)
{
    int size_class = size_class_of(block_bytes);
    uint64_t key = hash_wide(hash_wide_text(schedule->name), (uint64_t)size_class << 8 | collective);
    struct trial *trial = table_find(trials, key);
    if (trial)
        return trial;
    trial = table_add(trials, key, memory_zeroed(1, sizeof *trial));
    *trial = (struct trial){.collective = collective, .schedule = schedule, .communicator = communicator.words[0],
                            .size_class = size_class};
    trial->verdict = verdict_recall(trial);
    return trial;
}

/* Returns the largest size. No rank goes on before the last has come, so a late one is charged to neither side. And a
 * call takes as long as its slowest rank, since a root may leave long before its data has arrived.
 */
static uint64_t ranks_meet(const struct trial *trial, uint64_t bytes, uint64_t slowest[CONTENDERS], MPI_Comm comm)
{
    uint64_t values[] = {trial->nanoseconds[BY_SCHEDULE], trial->nanoseconds[BY_LIBRARY], [CONTENDERS] = bytes};
    MPI_Request reduction;
    PMPI_Iallreduce(MPI_IN_PLACE, values, CONTENDERS + 1, MPI_UINT64_T, MPI_MAX, comm, &reduction);
    progress_wait(&reduction, MPI_STATUS_IGNORE);
    memcpy(slowest, values, CONTENDERS * sizeof *slowest);
    return values[CONTENDERS];
}

/* Points and not sums, so that one disturbed call cannot decide. */
static void pair_score(struct trial *trial, const uint64_t slowest[CONTENDERS])
{
    uint64_t ours = slowest[BY_SCHEDULE], theirs = slowest[BY_LIBRARY];
    /* The library's first call also pays for its connections and memory. */
    bool is_warm = trial->pairs++ > 0;
    if (100 * ours >= WIN_PERCENT * theirs)
        trial->lead -= 100 * ours > ROUT_PERCENT * theirs ? 2 : 1;
    else if (is_warm)
        trial->lead += 100 * theirs > ROUT_PERCENT * ours ? 2 : 1;
    trial->timed = 0;
}

/* Where sizes never came again nothing was learnt. The prediction then stands, for this run only. */
static enum contender trial_close(struct trial *trial, MPI_Comm comm)
{
    static const char *const names[] = {
        [NEIGHBOR_ALLGATHER] = "neighbor-allgather", [NEIGHBOR_ALLTOALL] = "neighbor-alltoall",
        [BCAST] = "bcast",       [GATHER] = "gather",       [SCATTER] = "scatter", [ALLGATHER] = "allgather",
        [ALLTOALL] = "alltoall", [ALLREDUCE] = "allreduce", [REDUCE] = "reduce",   [REDUCE_SCATTER] = "reduce-scatter",
    };
    bool is_judged = trial->pairs > 1 || trial->lead < 0, wins = !is_judged || trial->lead > 0;
    int rank;
    trial->verdict = wins ? VERDICT_SCHEDULE : VERDICT_LIBRARY;
    PMPI_Comm_rank(comm, &rank);
    if (rank == 0 && is_judged)
        summary_note(FIELDS(EVENT_TIMED, names[trial->collective], trial->schedule->name,
                            NUMBER_FIELD(trial->size_class), NUMBER_FIELD(trial->communicator),
                            wins ? "schedule" : "library"));
    return wins ? BY_SCHEDULE : BY_LIBRARY;
}

/* Whether the present pair is waiting for a call of another size than this. */
static bool awaits_other_size(const struct trial *trial, uint64_t bytes)
{
    uint64_t gap = bytes > trial->pair_bytes ? bytes - trial->pair_bytes : trial->pair_bytes - bytes;
    return trial->timed == 1 && gap > trial->pair_bytes / SIZE_TOLERANCE;
}

enum contender trial_begin(struct trial *trial, uint64_t block_bytes, uint64_t own_bytes, MPI_Comm comm)
{
    bool is_size_known = block_bytes != SIZES_UNKNOWN;
    trial->is_timing = false;
    if (++trial->calls <= UNTIMED_CALLS)
        return BY_SCHEDULE;
    if (trial->timed == 1 && trial->calls - trial->pair_call > PATIENCE)
        trial->timed = 0;
    if (is_size_known && awaits_other_size(trial, block_bytes))
        return BY_SCHEDULE;
    uint64_t slowest[CONTENDERS];
    uint64_t bytes = ranks_meet(trial, is_size_known ? block_bytes : own_bytes, slowest, comm);
    if (trial->timed == CONTENDERS)
        pair_score(trial, slowest);
    if (abs(trial->lead) >= DECISIVE_LEAD || trial->pairs == MOST_PAIRS || trial->calls > MOST_CALLS)
        return trial_close(trial, comm);
    if (awaits_other_size(trial, bytes))
        return BY_SCHEDULE;
    if (trial->timed == 0) {
        trial->pair_call = trial->calls;
        trial->pair_bytes = bytes;
    }
    trial->is_timing = true;
    trial->start = PMPI_Wtime();
    return trial->timed++ == 0 ? BY_SCHEDULE : BY_LIBRARY;
}

void trial_end(struct trial *trial)
{
    if (!trial->is_timing)
        return;
    /* Whole numbers, so that every rank comes to the same score. A clock may be set back. */
    double seconds = PMPI_Wtime() - trial->start;
    trial->nanoseconds[trial->timed - 1] = seconds > 0 ? (uint64_t)(seconds * 1e9) : 0;
    trial->is_timing = false;
}
