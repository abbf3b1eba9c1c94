/* When the recorder counts. */
#ifndef SPLACE_SECTION_H
#define SPLACE_SECTION_H

#include <stdatomic.h>
#include <stdbool.h>

extern bool section_is_open;
extern atomic_int section_is_counting;

/* With no "trigger" counting starts now. "pcontrol" waits for MPI_Pcontrol, and "USR1" or "USR2" for that signal. */
void section_open(const char *trigger);
void section_close(void);

/* MPI_Pcontrol: 0 pauses and 1 resumes. Other levels belong to other tools. */
void section_control(int level);

#endif
