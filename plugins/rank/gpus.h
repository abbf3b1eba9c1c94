#ifndef SPLACE_GPUS_H
#define SPLACE_GPUS_H

#include <stdbool.h>

/* Returns the list of GPUs that this process would see, or NULL if no variable limits them. */
const char *gpus_visible(void);

/* Returns the granted GPUs by the node's own numbers, or NULL. Under cgroups the visible list counts from 0 instead. */
const char *gpus_granted(void);

struct gpu_wishes {
    /* The rest of the visible GPUs follow the chosen ones. */
    bool keeps_all;
    /* SLURM_STEP_GPUS names only the chosen ones. */
    bool tells_slurm;
    /* A list that is in the wanted order already stays as Slurm set it, in all of its variables. */
    bool only_reorders;
};

/* Sets "variable" to the GPUs with these numbers, chosen from the visible ones, and unsets the other such variables,
 * since they would each narrow the list again. "assumed_numbers", unless NULL, are those that the plan chose from: a
 * GPU's place among them is its place in the visible list, and a list of another length is left as it is.
 * Where Slurm has set only another such variable, that one is used. A "variable" that is not one of those changes nothing.
 */
void gpus_choose(const char *variable, const char *numbers, const char *assumed_numbers, struct gpu_wishes wishes);

#endif
