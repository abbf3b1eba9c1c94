/* The lines of a profile that count something, and the persistent requests that will add to them. */
#ifndef SPLACE_COUNTER_H
#define SPLACE_COUNTER_H

#include <mpi.h>
#include <stdint.h>

#include "base/text.h"

struct counter;

/* The counter whose line in the profile starts with these words. It lasts until counters_print. */
PRINTF_LIKE(1) struct counter *counter_named(const char *format, ...);

/* Counts one message or call: now, or if "persistent" is not NULL, each time that request is started. */
void counter_add(struct counter *counter, uint64_t bytes, const MPI_Request *persistent);

void counters_start(int count, const MPI_Request *requests);

/* Call it before MPI frees the request, which lets another thread be given the same handle. */
void counters_forget(const MPI_Request *request);

/* Adds a line for each counter that has counted, and frees them all. */
void counters_print(struct text *text);

#endif
