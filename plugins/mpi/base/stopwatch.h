/* Nanoseconds that add up over many runs. One word holds the sum and whether it is running, so that another thread or a
 * signal handler can read it at any moment without a lock. Only one thread at a time may start or stop it.
 */
#ifndef SPLACE_STOPWATCH_H
#define SPLACE_STOPWATCH_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

/* All zeros is a stopped one at 0. While it runs the word is odd, and the time of the start has been taken off. */
struct stopwatch {
    _Atomic int64_t word;
};

static inline int64_t stopwatch_word(const struct stopwatch *watch)
{
    return atomic_load_explicit(&watch->word, memory_order_relaxed);
}

static inline bool stopwatch_is_running(const struct stopwatch *watch)
{
    return stopwatch_word(watch) & 1;
}

static inline void stopwatch_start(struct stopwatch *watch, int64_t now)
{
    atomic_store_explicit(&watch->word, stopwatch_word(watch) - 2 * now + 1, memory_order_relaxed);
}

static inline void stopwatch_stop(struct stopwatch *watch, int64_t now)
{
    atomic_store_explicit(&watch->word, stopwatch_word(watch) + 2 * now - 1, memory_order_relaxed);
}

static inline int64_t stopwatch_read(const struct stopwatch *watch, int64_t now)
{
    int64_t word = stopwatch_word(watch);
    return (word >> 1) + (word & 1 ? now : 0);
}

#endif
