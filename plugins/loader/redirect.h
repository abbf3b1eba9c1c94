/* Puts a libsplace that was loaded late in front of the MPI library, as if it had been preloaded. */
#ifndef SPLACE_REDIRECT_H
#define SPLACE_REDIRECT_H

#include <link.h>
#include <stdbool.h>

/* Returns false if some calls would still go past libsplace, which then must not be started. "tool" is then the name of
 * an object that has taken such a call for itself, or NULL if a table cannot be written.
 */
bool redirect_calls(const struct link_map *mpi, void *libsplace, const char **tool);

#endif
