/* Questions to the dynamic linker. None loads anything. */
#ifndef SPLACE_LOOKUP_H
#define SPLACE_LOOKUP_H

#include <link.h>

/* The function that the code at "caller" would have reached if the loader were not there, or NULL. */
void *lookup_function(const char *name, const void *caller);

/* The object that holds this address, or NULL. */
const struct link_map *lookup_owner(const void *address);

/* The file name of an object that defines this function ahead of the MPI library, or NULL. */
const char *lookup_rival(const char *name, const struct link_map *mpi);

#endif
