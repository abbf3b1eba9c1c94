/* What the runtime did and what it left alone, as sentences with a count. */
#ifndef SPLACE_SUMMARY_H
#define SPLACE_SUMMARY_H

#include <mpi.h>
#include <stdint.h>

#include "base/text.h"

/* "path" is NULL if nobody asked for a summary. */
void summary_open(const char *path);

/* Counts an event. Only one of the ranks that share it should. */
PRINTF_LIKE(1) void summary_note(const char *format, ...);

/* The same for many at once. It takes the sentence over. */
void summary_count(struct text sentence, uint64_t times);

/* For something that was asked for and is not done. It goes to stderr if there is no summary. */
PRINTF_LIKE(1) void summary_warn(const char *format, ...);

/* Collective. */
void summary_write(MPI_Comm comm);

#endif
