/* What the calls of splace.h share. */
#ifndef SPLACE_ENTRY_H
#define SPLACE_ENTRY_H

#include "splace.h"

/* Translates the communicator. Returns an error unless it is an intracommunicator and the runtime has started. */
int entry_check(MPI_Comm *comm);

/* Calls the communicator's error handler, and returns the error. */
int entry_fail(MPI_Comm comm, int error);

/* A tag for one call on the communicator's channel. */
int entry_tag(MPI_Comm comm);

#endif
