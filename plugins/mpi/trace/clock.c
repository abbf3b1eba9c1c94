/* Each rank asks its parent in a binomial tree for the time, which was read between the question and the answer. */
#include "trace/clock.h"

#include <time.h>

enum { QUESTIONS = 8, CLOCK_TAG = 1 };
enum answer { READING, ORIGIN, ANSWER_WORDS };

/* What this process's own clock read at time 0. */
static int64_t origin;

static int64_t clock_read(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

static void parent_ask(MPI_Comm comm, int parent)
{
    int64_t least = INT64_MIN, most = INT64_MAX, answer[ANSWER_WORDS];
    for (int question = 0; question < QUESTIONS; question++) {
        int64_t asked = clock_read();
        PMPI_Send(answer, 0, MPI_INT64_T, parent, CLOCK_TAG, comm);
        PMPI_Recv(answer, ANSWER_WORDS, MPI_INT64_T, parent, CLOCK_TAG, comm, MPI_STATUS_IGNORE);
        int64_t low = asked - answer[READING], high = clock_read() - answer[READING];
        least = low > least ? low : least;
        most = high < most ? high : most;
    }
    /* Ranks of one host read one clock, and an estimate would only add error. */
    int64_t lead = least <= 0 && most >= 0 ? 0 : least + (most - least) / 2;
    origin = answer[ORIGIN] + lead;
}

static void child_answer(MPI_Comm comm, int child)
{
    for (int question = 0; question < QUESTIONS; question++) {
        int64_t answer[ANSWER_WORDS] = {[ORIGIN] = origin};
        PMPI_Recv(answer, 0, MPI_INT64_T, child, CLOCK_TAG, comm, MPI_STATUS_IGNORE);
        answer[READING] = clock_read();
        PMPI_Send(answer, ANSWER_WORDS, MPI_INT64_T, child, CLOCK_TAG, comm);
    }
}

void clock_align(MPI_Comm comm)
{
    int rank, size, span = 1;
    PMPI_Comm_rank(comm, &rank);
    PMPI_Comm_size(comm, &size);
    origin = clock_read();
    if (rank > 0)
        parent_ask(comm, rank & (rank - 1));
    while (!(rank & span) && rank + span < size)
        span *= 2;
    /* The largest subtree goes first, so that it works while the others are served. */
    while ((span /= 2) > 0)
        child_answer(comm, rank + span);
    /* Or ranks that were served early would run ahead, and fill the queues of the others. */
    PMPI_Barrier(comm);
}

int64_t clock_now(void)
{
    return clock_read() - origin;
}
