/* The profile file, whose format docs/runtime-files.md states. */
#ifndef SPLACE_PROFILE_H
#define SPLACE_PROFILE_H

#include <mpi.h>

/* "trigger" is that of section_open. "started" names the run: microseconds since 1970, the same in all ranks. */
void profile_open(const char *path, const char *trigger, long long started);

/* Collective. Ends the recording, if there is one. The file appears whole or not at all. */
void profile_write(MPI_Comm comm);

#endif
