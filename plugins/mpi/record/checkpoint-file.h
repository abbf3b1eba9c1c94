/* The file of checkpoints that the ranks of one node share. docs/runtime-files.md states the format. */
#ifndef SPLACE_CHECKPOINT_FILE_H
#define SPLACE_CHECKPOINT_FILE_H

#include <stdbool.h>

/* It only works the names out. "started" is that of profile_open. */
void checkpoint_file_open(const char *profile, long long started);

/* Saves this rank's section, and returns whether it could. It calls no MPI. */
bool checkpoint_file_write(void);

/* Removes the files of all nodes, of this run and of earlier ones into the same profile. */
void checkpoint_files_remove(void);

#endif
