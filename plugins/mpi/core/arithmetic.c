#include "core/arithmetic.h"

#include "base/memory.h"
#include "core/type-size.h"

bool arithmetic_is_predefined(MPI_Op op)
{
    return op == MPI_SUM || op == MPI_MAX || op == MPI_MIN || op == MPI_PROD || op == MPI_MAXLOC || op == MPI_MINLOC ||
           op == MPI_LAND || op == MPI_LOR || op == MPI_LXOR || op == MPI_BAND || op == MPI_BOR || op == MPI_BXOR;
}

/* Even the largest of floating-point numbers depends on the order, where there are NaNs or zeros of both signs. */
static bool is_whole(MPI_Datatype type)
{
    if (type == MPI_DOUBLE || type == MPI_FLOAT || type == MPI_DOUBLE_PRECISION)
        return false;
    const MPI_Datatype whole[] = {
        MPI_INT,      MPI_LONG,      MPI_LONG_LONG, MPI_UNSIGNED, MPI_UNSIGNED_LONG,  MPI_UNSIGNED_LONG_LONG,
        MPI_INTEGER,  MPI_INTEGER4,  MPI_INTEGER8,  MPI_LOGICAL,  MPI_C_BOOL,         MPI_CXX_BOOL,
        MPI_INT64_T,  MPI_INT32_T,   MPI_INT16_T,   MPI_INT8_T,   MPI_SHORT,          MPI_SIGNED_CHAR,
        MPI_UINT64_T, MPI_UINT32_T,  MPI_UINT16_T,  MPI_UINT8_T,  MPI_UNSIGNED_SHORT, MPI_UNSIGNED_CHAR,
        MPI_AINT,     MPI_OFFSET,    MPI_COUNT,     MPI_BYTE,     MPI_2INT,           MPI_2INTEGER,
        MPI_LONG_INT, MPI_SHORT_INT,
    };
    for (size_t index = 0; index < LENGTH(whole); index++)
        if (type == whole[index])
            return true;
    return false;
}

enum arithmetic arithmetic_of(MPI_Op op, MPI_Datatype type)
{
    if (!arithmetic_is_predefined(op)) {
        int commutes = false;
        PMPI_Op_commutative(op, &commutes);
        return commutes ? ARITHMETIC_ROUNDED : ARITHMETIC_ORDERED;
    }
    /* Open MPI adds 8-bit and 16-bit numbers with instructions that saturate, and those are not associative. */
    bool may_saturate = op == MPI_SUM && type_size_of(type) < 4;
    return is_whole(type) && !may_saturate ? ARITHMETIC_EXACT : ARITHMETIC_ROUNDED;
}
