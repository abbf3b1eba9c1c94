#include "pack/calls.h"

#include "core/gpu.h"
#include "pack/choice.h"

/* Returns whether a plan serves the call, which takes a sound packed buffer in the host's memory. */
static bool choice_fits(struct choice *choice, const void *packed, MPI_Count size, MPI_Count position, MPI_Comm comm)
{
    if (!choice->copier)
        return false;
    if (!packed || comm == MPI_COMM_NULL || position < 0 || position > size || choice->bytes > size - position)
        choice_decline(choice, ROUTE_TOO_LARGE);
    else if (gpu_holds(packed))
        choice_decline(choice, ROUTE_DEVICE);
    return choice->route == ROUTE_PLAN;
}

#define CALLS_DEFINE(suffix, number)                                                                                   \
    int pack_Pack##suffix(const void *buffer, number count, MPI_Datatype type, void *packed, number size,              \
                          number *position, MPI_Comm comm)                                                             \
    {                                                                                                                  \
        struct choice choice;                                                                                          \
        choice_make(&choice, buffer, position ? count : 0, type);                                                      \
        if (!position || !choice_fits(&choice, packed, size, *position, comm))                                         \
            return choice_settle(&choice, TALLY_PACK,                                                                  \
                                 PMPI_Pack##suffix(buffer, count, type, packed, size, position, comm));                \
        copier_pack(choice.copier, (char *)packed + *position, buffer, count);                                         \
        *position += (number)choice.bytes;                                                                             \
        return choice_settle(&choice, TALLY_PACK, MPI_SUCCESS);                                                        \
    }                                                                                                                  \
    int pack_Unpack##suffix(const void *packed, number size, number *position, void *buffer, number count,             \
                            MPI_Datatype type, MPI_Comm comm)                                                          \
    {                                                                                                                  \
        struct choice choice;                                                                                          \
        choice_make(&choice, buffer, position ? count : 0, type);                                                      \
        if (!position || !choice_fits(&choice, packed, size, *position, comm))                                         \
            return choice_settle(&choice, TALLY_UNPACK,                                                                \
                                 PMPI_Unpack##suffix(packed, size, position, buffer, count, type, comm));              \
        copier_unpack(choice.copier, (const char *)packed + *position, buffer, count);                                 \
        *position += (number)choice.bytes;                                                                             \
        return choice_settle(&choice, TALLY_UNPACK, MPI_SUCCESS);                                                      \
    }

CALLS_DEFINE(, int)
#if MPI_VERSION >= 4
CALLS_DEFINE(_c, MPI_Count)
#endif
