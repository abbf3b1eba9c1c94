/* The sizes of the usual predefined types, which every recorded message needs, without a call into MPI. */
#ifndef SPLACE_TYPE_SIZE_H
#define SPLACE_TYPE_SIZE_H

#include <mpi.h>

#include "base/table.h"

enum { TYPE_SIZE_BITS = 7 };

/* Only read once it is filled, so it needs no lock. */
extern struct type_size {
    MPI_Datatype type;
    MPI_Count size;
} type_sizes[1 << TYPE_SIZE_BITS];

void type_sizes_open(void);

static inline struct type_size *type_size_slot(MPI_Datatype type)
{
    return &type_sizes[KEY_OF(type) * 0x9e3779b97f4a7c15u >> (64 - TYPE_SIZE_BITS)];
}

static inline MPI_Count type_size_of(MPI_Datatype type)
{
    const struct type_size *known = type_size_slot(type);
    if (known->type == type && known->size > 0)
        return known->size;
    MPI_Count size = 0;
    PMPI_Type_size_x(type, &size);
    return size;
}

#endif
