#ifndef SPLACE_LOCK_H
#define SPLACE_LOCK_H

#include <pthread.h>
#include <stdbool.h>

/* One lock guards all our tables, and only under MPI_THREAD_MULTIPLE. Never call MPI while holding it: MPI may hold
 * its own lock when it calls back into us.
 */
extern bool lock_is_needed;
extern pthread_mutex_t lock_mutex;

static inline void lock_take(void)
{
    if (lock_is_needed)
        pthread_mutex_lock(&lock_mutex);
}

static inline void lock_release(void)
{
    if (lock_is_needed)
        pthread_mutex_unlock(&lock_mutex);
}

#endif
