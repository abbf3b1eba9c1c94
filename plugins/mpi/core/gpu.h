#ifndef SPLACE_GPU_H
#define SPLACE_GPU_H

#include <stdbool.h>

/* Asks CUDA or HIP, if the program has loaded one. We load and start neither. */
bool gpu_holds(const void *address);

#endif
