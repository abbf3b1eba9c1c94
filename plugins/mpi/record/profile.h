/* The profile file, whose format docs/runtime-files.md states. */
#ifndef SPLACE_PROFILE_H
#define SPLACE_PROFILE_H

#include <mpi.h>

void profile_open(const char *path);

/* Collective. Ends the recording, if there is one. The file appears whole or not at all. */
void profile_write(MPI_Comm comm);

#endif
