/* What the runtime did and what it left alone, as records with a count. docs/runtime-files.md states the format. */
#ifndef SPLACE_SUMMARY_H
#define SPLACE_SUMMARY_H

#include <mpi.h>
#include <stdint.h>

#include "base/text.h"
#include "core/codes.h"

/* An event's code and its fields, which may hold any text. The first NULL ends them. */
#define FIELDS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* A number as a field, which lasts to the end of the block. */
#define NUMBER_FIELD(number) summary_number((char[NUMBER_ROOM]){0}, number)
enum { NUMBER_ROOM = 24 };
const char *summary_number(char room[NUMBER_ROOM], long long number);

/* "path" is NULL if nobody asked for a summary. */
void summary_open(const char *path);

/* Counts an event. Only one of the ranks that share it should. It is lost if memory runs out. */
void summary_note(const char *const *fields);

/* The same for many at once. */
void summary_count(const char *const *fields, uint64_t times);

/* In rank 0, writes an event at once, which takes no memory and outlasts a job that is killed. */
void summary_announce(const char *const *fields);

/* For something that was asked for and is not done. Without a summary nothing would word it later, so the sentence
 * that "format" makes goes to stderr instead.
 */
PRINTF_LIKE(2) void summary_warn(const char *const *fields, const char *format, ...);

/* Collective. */
void summary_write(MPI_Comm comm);

#endif
