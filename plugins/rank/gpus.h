#ifndef SPLACE_GPUS_H
#define SPLACE_GPUS_H

#include <stdbool.h>

/* Returns the list of GPUs that this process would see, or NULL if no variable limits them. */
const char *gpus_visible(void);

/* Returns the granted GPUs by the node's own numbers, or NULL. Under cgroups the visible list counts from 0 instead. */
const char *gpus_granted(void);

/* Sets "variable" to the GPUs with these numbers, chosen from the visible ones, and unsets the other such variables,
 * since they would each narrow the list again. With "all" the rest of the visible GPUs follow.
 * A "variable" that is not one of those changes nothing.
 */
void gpus_choose(const char *variable, const char *numbers, bool all);

#endif
