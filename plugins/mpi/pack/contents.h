/* How a datatype was made, whether by a constructor with int counts or with large ones. */
#ifndef SPLACE_CONTENTS_H
#define SPLACE_CONTENTS_H

#include <mpi.h>
#include <stdbool.h>
#include <stdint.h>

struct contents {
    int combiner;
    /* All the constructor's numbers, in the order of its parameters. */
    int64_t *numbers;
    MPI_Datatype *types;
    MPI_Count type_count;
};

/* Named types and those of MPI_Type_create_f90_*, which have no contents and are never freed. */
bool type_is_predefined(MPI_Datatype type);

/* Only for a type that is not predefined. If memory runs out it has no "numbers", and needs no freeing. */
struct contents contents_read(MPI_Datatype type);
void contents_free(struct contents *contents);

#endif
