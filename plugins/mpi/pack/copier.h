/* The copy plan of a datatype, kept from the type's first use until MPI frees it. */
#ifndef SPLACE_COPIER_H
#define SPLACE_COPIER_H

#include <mpi.h>
#include <stdbool.h>

#include "pack/tally.h"

struct copier;

void copiers_open(void);
void copiers_close(void);

/* Notes a use of a valid type, so that copier_find compiles it. Returns ROUTE_BASIC, ROUTE_FIRST_USE or
 * ROUTE_NO_MEMORY.
 */
enum route copier_expect(MPI_Datatype type);

/* Returns a plan for copier_release, which outlives its type. Or returns NULL, and "route" says why. It asks MPI
 * nothing about a handle that copier_expect has not had, so the handle may be invalid.
 */
struct copier *copier_find(MPI_Datatype type, enum route *route);

struct copier *copier_hold(struct copier *copier);

/* "copier" may be NULL. */
void copier_release(struct copier *copier);

/* The packed size of "count" items, or -1 if "count" is negative or the size overflows. */
MPI_Count copier_bytes(const struct copier *copier, MPI_Count count);

/* Where the lowest byte of the first item lies. */
char *copier_start(const struct copier *copier, const void *buffer);

/* Whether the items are their own packed form, from copier_start on. */
bool copier_is_run(const struct copier *copier, MPI_Count count);

bool copier_meets_device(const struct copier *copier, const void *buffer);

void copier_pack(const struct copier *copier, void *packed, const void *buffer, MPI_Count count);
void copier_unpack(const struct copier *copier, const void *packed, void *buffer, MPI_Count count);

#endif
