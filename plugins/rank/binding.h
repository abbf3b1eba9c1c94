#ifndef SPLACE_BINDING_H
#define SPLACE_BINDING_H

#include <stdbool.h>

#include "gpus.h"

/* Gives this process the CPUs, GPUs and adapter on line "rank" of the table in "path", whose lines are equally long.
 * What cannot be applied is reported and left. Returns false if the node is not of the kind that the line assumes.
 */
bool binding_apply(const char *path, int rank, struct gpu_wishes wishes);

/* Prints to stderr what this process has, as the kernel and the environment say. */
void binding_show(int rank);

#endif
