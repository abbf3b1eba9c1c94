#ifndef SPLACE_BINDING_H
#define SPLACE_BINDING_H

#include <stdbool.h>

/* Gives this process the CPUs, GPUs and adapter on line "rank" of the table in "path", whose lines are equally long.
 * With "all_gpus" the other granted GPUs stay visible behind its own. What cannot be applied is reported and left.
 */
void binding_apply(const char *path, int rank, bool all_gpus);

/* Prints to stderr what this process has, as the kernel and the environment say. */
void binding_show(int rank);

#endif
