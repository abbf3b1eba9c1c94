#include "core/type-size.h"

#include "base/memory.h"

struct type_size type_sizes[1 << TYPE_SIZE_BITS];

void type_sizes_open(void)
{
    /* Of two that share a slot the first is kept. Fortran's are left out, since a library may lack them. */
    const MPI_Datatype usual[] = {MPI_BYTE, MPI_DOUBLE, MPI_CHAR, MPI_INT, MPI_FLOAT, MPI_LONG, MPI_LONG_LONG,
                                  MPI_UNSIGNED, MPI_UNSIGNED_CHAR, MPI_UNSIGNED_LONG, MPI_INT64_T, MPI_UINT64_T,
                                  MPI_PACKED, MPI_C_DOUBLE_COMPLEX};
    for (size_t index = 0; index < LENGTH(usual); index++) {
        struct type_size *slot = type_size_slot(usual[index]);
        if (slot->size == 0 && PMPI_Type_size_x(usual[index], &slot->size) == MPI_SUCCESS)
            slot->type = usual[index];
    }
}
