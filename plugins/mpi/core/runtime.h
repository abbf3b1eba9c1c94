/* The start and the end of libsplace in a process. */
#ifndef SPLACE_RUNTIME_H
#define SPLACE_RUNTIME_H

#include <stdbool.h>

/* The same in all ranks. */
extern struct runtime {
    bool is_running, reorders;
} runtime;

/* These take the place of MPI's own calls. */
int runtime_init(int *argc, char ***argv);
int runtime_init_thread(int *argc, char ***argv, int required, int *provided);
int runtime_finalize(void);

/* After the program's MPI_T_finalize. */
void runtime_note_tools_end(void);

#endif
