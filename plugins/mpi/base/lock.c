#include "base/lock.h"

#include <sched.h>
#include <time.h>

enum { SPINS = 1000, YIELDS = 100 };

bool lock_is_needed;
atomic_bool lock_is_held;

void lock_await(void)
{
    /* The holder may have lost its core, and even to a thread that would never yield to it. */
    for (unsigned tries = 0; lock_is_held || atomic_exchange(&lock_is_held, true); tries++) {
        if (tries > SPINS + YIELDS)
            nanosleep(&(struct timespec){.tv_nsec = 1000}, NULL);
        else if (tries > SPINS)
            sched_yield();
    }
}
