/* The loops that copy blocks. None reads or writes a byte outside its blocks. */
#ifndef SPLACE_KERNELS_H
#define SPLACE_KERNELS_H

#include <stdbool.h>
#include <stdint.h>

/* "count" steps, each of which moves the target by "to" bytes and the source by "from". */
struct axis {
    int64_t count, to, from;
};

struct kernel {
    /* Copies a row of blocks along "inner" for each step of "outer". */
    void (*rows)(char *to, const char *from, int64_t bytes, const struct axis *outer, const struct axis *inner);
    /* Both copy "count" blocks, which on one side lie at "offsets", and on the other side by side. */
    void (*gather)(char *to, const char *from, int64_t bytes, const int32_t *offsets, int64_t count);
    void (*scatter)(char *to, const char *from, int64_t bytes, const int32_t *offsets, int64_t count);
};

/* Chooses among the processor's vector registers, up to "most_bytes" wide. Call it before the others. */
void kernels_open(int most_bytes);

/* For blocks of this size, which is above 0. */
const struct kernel *kernel_for(int64_t bytes);

/* As a kernel's gather and scatter, for blocks whose lengths differ and are above 0. */
void ragged_gather(char *to, const char *from, const int32_t *lengths, const int32_t *offsets, int64_t count);
void ragged_scatter(char *to, const char *from, const int32_t *lengths, const int32_t *offsets, int64_t count);

#endif
