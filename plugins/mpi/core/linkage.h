/* Whether all of the program's calls pass through the wrappers. */
#ifndef SPLACE_LINKAGE_H
#define SPLACE_LINKAGE_H

#include <stddef.h>

#include "core/imports.h"

/* Generated with the wrappers, in strcmp's order. */
extern const struct wrapper {
    const char *name;
    any_function function;
} wrappers[];
extern const size_t wrapper_count;

/* Fortran's attributes and error handlers may miss a renumbered world, but they move no data. */
enum harm { HARMS_NOTHING, HARMS_RENUMBERING, HARMS_ALL };

/* A call that goes past the wrappers. "object" is the library that makes it, and empty for the program. */
struct bypass {
    enum harm harm;
    char symbol[128], object[256];
};

/* Leads the calls of MPI's Fortran bindings, which go straight to PMPI, through the wrappers. Returns the most harmful
 * call that still bypasses them. Call it before MPI loads its own plugins.
 */
const struct bypass *linkage_inspect(void);

/* Whether the code is part of the MPI library or of its bindings. */
bool linkage_is_mpi(const void *code);

#endif
