/* The lines of a profile that count traffic, and the persistent requests that will add to them. */
#ifndef SPLACE_COUNTER_H
#define SPLACE_COUNTER_H

#include <mpi.h>
#include <stdint.h>

#include "record/account.h"

/* What a counter's line says before its counts. */
struct label {
    enum { LINE_PAIR, LINE_OUTSIDE, LINE_COLLECTIVE, LINE_EXCHANGE } line;
    /* The kind of pair or the operation, as a string literal. */
    const char *word;
    bool is_gpu;
    /* A source and a target; a root and a size class; or a topology and a size class. */
    int64_t first, second;
    /* For a reduction, as a string literal. */
    const char *arithmetic;
};

struct counter {
    _Atomic uint64_t bytes, times;
    struct label label;
    struct counter *next;
    /* What record/snapshot.c last read. */
    uint64_t seen_bytes, seen_times;
};

/* It lasts until accounts_close. NULL if memory runs out, which stops the recording. */
struct counter *counter_of(struct account *account, const struct label *label);

/* Counts one message or call: now, or if "persistent" is not NULL, each time that request is started. A counter that
 * is NULL counts nothing.
 */
void counter_add(struct counter *counter, uint64_t bytes, const MPI_Request *persistent);

/* Under the lock, so that the cheap kind of atomic will do: it only keeps a reader from seeing half a word. */
static inline void counter_raise(struct counter *counter, uint64_t bytes)
{
    atomic_store_explicit(&counter->bytes, atomic_load_explicit(&counter->bytes, memory_order_relaxed) + bytes,
                          memory_order_relaxed);
    atomic_store_explicit(&counter->times, atomic_load_explicit(&counter->times, memory_order_relaxed) + 1,
                          memory_order_relaxed);
}

void counters_start(int count, const MPI_Request *requests);

/* Call it before MPI frees the request, which lets another thread be given the same handle. */
void counters_forget(const MPI_Request *request);

void counters_close(void);

#endif
