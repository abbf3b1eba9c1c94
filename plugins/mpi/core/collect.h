#ifndef SPLACE_COLLECT_H
#define SPLACE_COLLECT_H

#include <limits.h>
#include <mpi.h>
#include <stdbool.h>
#include <stdio.h>

#include "base/text.h"

/* Collective. Writes every rank's text, in rank order, to rank 0's "file", or drops it if that is NULL. */
void collect_texts(MPI_Comm comm, const struct text *own, FILE *file);

/* Collective over a duplicate of the world. The texts and a line "end" appear at "path" whole or not at all. True only
 * in rank 0, which otherwise warns, under the code "event", that the "noun" cannot be written.
 */
bool collect_file(MPI_Comm comm, const struct text *own, const char *path, const char *event, const char *noun);

/* One that is cut short to fit is still too long for the system, which refuses it. */
struct path {
    char data[2 * PATH_MAX + 2];
};

/* A path that still holds when the program has changed its folder. */
struct path collect_path(const char *given);

/* This host's name as one word. */
void collect_host(char host[MPI_MAX_PROCESSOR_NAME]);

#endif
