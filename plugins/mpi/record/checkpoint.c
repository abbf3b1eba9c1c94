/* A thread writes them, since the rank itself may be blocked in MPI when the job is killed. It blocks every signal,
 * calls no MPI, and sleeps in between, so the program keeps its handlers and its level of thread support.
 */
#include "record/checkpoint.h"

#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <unistd.h>

#include "core/world.h"
#include "record/checkpoint-file.h"
#include "record/section.h"

#define MILLISECONDS(count) ((int64_t)(count) * 1000000)

/* Each gap is an eighth of the time so far, so a week takes about 120 checkpoints. */
enum { GROWTH = 8, SHORTEST_GAP_MS = 200, GAP_MS_FOR_EACH_RANK = 1 };
enum { LONGEST_WRITE_MS = 1400, LONGEST_LINGERING_MS = 500, OTHERS_WRITE_MS = 100, STACK_BYTES = 1 << 20 };

static pthread_t writer;
/* The process that has the thread, which a child of it does not, or 0. */
static _Atomic pid_t owner;
static sem_t wake, written;
static atomic_bool is_stopping;
static int64_t origin, shortest_gap;

/* All ranks keep to the same moments, so that their checkpoints fit together. */
static int64_t moment_after(int64_t now)
{
    int64_t since = 0;
    while (origin + since <= now)
        since += since / GROWTH > shortest_gap ? since / GROWTH : shortest_gap;
    return origin + since;
}

/* Returns false if the moment came first. A semaphore waits by the clock that can be set, so it is asked again. */
static bool semaphore_await(sem_t *semaphore, int64_t moment)
{
    for (int64_t left; (left = moment - nanoseconds_by(CLOCK_MONOTONIC)) > 0;) {
        int64_t until = nanoseconds_by(CLOCK_REALTIME) + left;
        if (sem_timedwait(semaphore, &(struct timespec){until / 1000000000, until % 1000000000}) == 0)
            return true;
    }
    return false;
}

static void *writer_run(void *unused)
{
    for (int64_t saved = 0;;) {
        bool is_asked = semaphore_await(&wake, moment_after(nanoseconds_by(CLOCK_MONOTONIC)));
        if (is_stopping)
            return unused;
        /* While the recording is paused there is nothing new. */
        int64_t elapsed = section_elapsed(CLOCK_MONOTONIC);
        if (elapsed != saved && checkpoint_file_write())
            saved = elapsed;
        if (is_asked)
            sem_post(&written);
    }
}

static bool writer_create(void)
{
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    /* The usual stack is as large as the main one's limit, but a small one may not hold the thread-local data. */
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    bool is_made = pthread_create(&writer, &attributes, writer_run, NULL) == 0 ||
                   pthread_create(&writer, NULL, writer_run, NULL) == 0;
    pthread_attr_destroy(&attributes);
    return is_made;
}

void checkpoints_start(void)
{
    /* SimGrid's ranks are no processes, and its time is simulated. */
#ifdef SMPI_H
    return;
#endif
    origin = nanoseconds_by(CLOCK_MONOTONIC);
    /* A large job asks no more of the file system in a second than a small one. */
    int64_t gap = (int64_t)world.size * GAP_MS_FOR_EACH_RANK;
    shortest_gap = MILLISECONDS(gap > SHORTEST_GAP_MS ? gap : SHORTEST_GAP_MS);
    sem_init(&wake, 0, 0);
    sem_init(&written, 0, 0);
    sigset_t all, own;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &own);
    owner = writer_create() ? getpid() : 0;
    pthread_sigmask(SIG_SETMASK, &own, NULL);
}

/* SimGrid's getpid crashes in a destructor, but it never has a writer. */
static bool has_writer(void)
{
    return owner != 0 && owner == getpid();
}

void checkpoints_stop(void)
{
    if (!has_writer())
        return;
    owner = 0;
    is_stopping = true;
    sem_post(&wake);
    pthread_join(writer, NULL);
}

__attribute__((destructor)) void checkpoint_before_end(void)
{
    /* MPI_Abort may go on to call exit. */
    static atomic_flag has_ended = ATOMIC_FLAG_INIT;
    if (!has_writer() || atomic_flag_test_and_set(&has_ended))
        return;
    int64_t now = nanoseconds_by(CLOCK_MONOTONIC), next = moment_after(now);
    sem_post(&wake);
    semaphore_await(&written, now + MILLISECONDS(LONGEST_WRITE_MS));
    /* The launcher will kill the other ranks. In a short job their next checkpoint is near, and may be their first. */
    if (world.size > 1 && next - now <= MILLISECONDS(LONGEST_LINGERING_MS))
        semaphore_await(&written, next + MILLISECONDS(OTHERS_WRITE_MS));
}
