/* What a reduction's result has to do with the order in which it is worked out. */
#ifndef SPLACE_ARITHMETIC_H
#define SPLACE_ARITHMETIC_H

#include <mpi.h>
#include <stdbool.h>

enum arithmetic {
    /* Every order gives the same bits. */
    ARITHMETIC_EXACT,
    /* The order may show in the last bits. We cannot see into a program's own operation, so that counts as this. */
    ARITHMETIC_ROUNDED,
    /* The same, and the operation does not commute. */
    ARITHMETIC_ORDERED,
};

/* The operation must be one that the library accepts for the type. */
enum arithmetic arithmetic_of(MPI_Op op, MPI_Datatype type);

bool arithmetic_is_predefined(MPI_Op op);

#endif
