#ifndef SPLACE_LOCK_H
#define SPLACE_LOCK_H

#include <stdatomic.h>
#include <stdbool.h>

/* One lock guards all our tables, and only under MPI_THREAD_MULTIPLE. Never call MPI while holding it: MPI may hold
 * its own lock when it calls back into us. Every recorded call takes it for a moment, so it is a flag, which costs
 * less than half of what a mutex does.
 */
extern bool lock_is_needed;
extern atomic_bool lock_is_held;

void lock_await(void);

static inline void lock_take(void)
{
    if (lock_is_needed && atomic_exchange_explicit(&lock_is_held, true, memory_order_acquire))
        lock_await();
}

static inline void lock_release(void)
{
    if (lock_is_needed)
        atomic_store_explicit(&lock_is_held, false, memory_order_release);
}

#endif
