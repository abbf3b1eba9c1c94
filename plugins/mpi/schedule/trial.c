#include "schedule/trial.h"

#include <string.h>

#include "base/hash.h"
#include "base/memory.h"
#include "core/blocks.h"
#include "core/summary.h"
#include "schedule/progress.h"

enum { CLEAR_WIN_PERCENT = 95 };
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

void trial_start(struct trial *trial, enum contender contender, MPI_Comm comm)
{
    MPI_Request barrier;
    PMPI_Ibarrier(comm, &barrier);
    progress_wait(&barrier, MPI_STATUS_IGNORE);
    trial->seconds[trial->calls][contender] = -PMPI_Wtime();
}

/* The first call also pays for connections and memory. Sizes differ between calls, so the rest are compared in sum. */
static void trial_decide(struct trial *trial, MPI_Comm comm)
{
    static const char *const names[] = {[BCAST] = "bcast",         [GATHER] = "gather",    [SCATTER] = "scatter",
                                        [ALLGATHER] = "allgather", [ALLTOALL] = "alltoall"};
    /* Whole numbers, so that every rank comes to the same sums. */
    long long nanoseconds[TRIAL_CALLS][CONTENDERS], sums[CONTENDERS] = {0};
    int rank;
    for (int call = 0; call < TRIAL_CALLS; call++)
        for (int contender = 0; contender < CONTENDERS; contender++)
            nanoseconds[call][contender] = (long long)(trial->seconds[call][contender] * 1e9);
    PMPI_Allreduce(MPI_IN_PLACE, nanoseconds, TRIAL_CALLS * CONTENDERS, MPI_LONG_LONG, MPI_MAX, comm);
    for (int call = 1; call < TRIAL_CALLS; call++)
        for (int contender = 0; contender < CONTENDERS; contender++)
            sums[contender] += nanoseconds[call][contender];
    bool wins = 100 * sums[BY_SCHEDULE] < CLEAR_WIN_PERCENT * sums[BY_LIBRARY];
    trial->verdict = wins ? VERDICT_SCHEDULE : VERDICT_LIBRARY;
    PMPI_Comm_rank(comm, &rank);
    if (rank == 0)
        summary_note(FIELDS(EVENT_TIMED, names[trial->collective], trial->schedule->name,
                            NUMBER_FIELD(trial->size_class), NUMBER_FIELD(trial->communicator),
                            wins ? "schedule" : "library"));
}

void trial_stop(struct trial *trial, enum contender contender, MPI_Comm comm)
{
    trial->seconds[trial->calls][contender] += PMPI_Wtime();
    if (contender == BY_LIBRARY && ++trial->calls == TRIAL_CALLS)
        trial_decide(trial, comm);
}
