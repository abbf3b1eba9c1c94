/* What a reduction works on: packed elements, cut into the parts of a schedule. */
#ifndef SPLACE_VECTOR_H
#define SPLACE_VECTOR_H

#include <mpi.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/memory.h"

struct vector {
    MPI_Op op;
    MPI_Datatype type;
    uint64_t count, element_bytes;
    /* The first element of each part, and the count after those. NULL if the parts are as equal as they can be. */
    uint64_t *firsts;
    /* Whether packed elements lie just as the type says. The operation is otherwise given unpacked copies. */
    bool is_plain;
    struct arena unpacked;
};

/* The bytes before a part. No element is ever cut. */
static inline uint64_t vector_offset(const struct vector *vector, int divisions, int part)
{
    if (vector->firsts)
        return vector->firsts[part] * vector->element_bytes;
    return vector->count * (uint64_t)part / (uint64_t)divisions * vector->element_bytes;
}

/* What "unpacked" must have room for, in a vector that is neither plain nor empty. */
uint64_t vector_unpacked_bytes(const struct vector *vector);

/* Sets "result" to "left" combined with "right", in that order. It may be "right" itself. */
void vector_combine(struct vector *vector, const char *left, const char *right, char *result, uint64_t bytes);

void vector_destroy(struct vector *vector);

#endif
