/* Where the bytes of a run's steps lie, and the copies that bring them there. */
#ifndef SPLACE_STAGING_H
#define SPLACE_STAGING_H

#include "schedule/run.h"

struct step_state {
    /* What goes over the wire: the segments themselves if they lie side by side, and else staging memory. */
    struct place wire;
    bool is_staged, is_typed;
    /* Of absolute addresses, in place of staging. */
    MPI_Datatype type;
    int needs_met;
};

/* Gives the scratch slots their addresses, and each step its wire or its datatype. */
void staging_lay_out(struct run *run);
void staging_free_types(struct run *run);

/* Packs a send or unpacks a receive. */
void staging_move(const struct run *run, int number);

/* Do the steps that stay within the rank. */
void staging_copy(const struct run *run, const struct step *step);
void staging_combine(struct run *run, const struct step *step);

#endif
