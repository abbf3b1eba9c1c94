/* The Fortran bindings keep attributes and make callbacks by MPI's private calls, which no wrapper sees. So the
 * program's calls of those bindings are led through functions of ours, which give and take the renumbered world.
 */
#ifndef SPLACE_FORTRAN_H
#define SPLACE_FORTRAN_H

#include "core/imports.h"

/* Looks for the bindings' own functions. Call it before fortran_redirect, and not while visiting imports. */
void fortran_prepare(void);

/* Redirects the import if it is such a call. Returns false if it is, cannot be redirected, and would go wrong so. */
bool fortran_redirect(const struct import *import);

#endif
