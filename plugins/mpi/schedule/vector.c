#include "schedule/vector.h"

#include <stdalign.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "core/bytes.h"

/* At a time, so that the copy is still in the cache when the operation reads it, and a count fits an int. */
enum { STRETCH_BYTES = 1 << 16 };

/* How many elements are combined at a time, of a run of them that has these bytes. */
static uint64_t stretch_count(const struct vector *vector, uint64_t bytes)
{
    uint64_t size = vector->element_bytes;
    return (bytes <= STRETCH_BYTES ? bytes : size < STRETCH_BYTES ? STRETCH_BYTES : size) / size;
}

/* The room for so many unpacked elements, and how far from their origin it starts. */
static MPI_Count room_for(const struct vector *vector, MPI_Count count, MPI_Count *lowest)
{
    const MPI_Count alignment = alignof(max_align_t);
    MPI_Count lower, extent, first_byte, span;
    PMPI_Type_get_extent_x(vector->type, &lower, &extent);
    PMPI_Type_get_true_extent_x(vector->type, &first_byte, &span);
    MPI_Count reach = (count - 1) * extent;
    *lowest = (first_byte + (reach < 0 ? reach : 0)) & -alignment;
    /* An operation may copy whole structures, with the padding at their ends. */
    return (span + llabs(reach) + llabs(extent) + 2 * alignment) & -alignment;
}

uint64_t vector_unpacked_bytes(const struct vector *vector)
{
    MPI_Count lowest, count = (MPI_Count)stretch_count(vector, vector->count * vector->element_bytes);
    return 2 * (uint64_t)room_for(vector, count, &lowest);
}

static void unpacked_combine(struct vector *vector, const char *left, const char *right, char *result, int count)
{
    MPI_Count lowest, room = room_for(vector, count, &lowest);
    uintptr_t origin = (uintptr_t)vector->unpacked.memory - (uintptr_t)lowest;
    void *in = (void *)origin, *inout = (void *)(origin + (uintptr_t)room);
    uint64_t bytes = (uint64_t)count * vector->element_bytes;
    bytes_to_typed(left, bytes, in, count, vector->type);
    bytes_to_typed(right, bytes, inout, count, vector->type);
    PMPI_Reduce_local(in, inout, count, vector->type, vector->op);
    bytes_from_typed(result, bytes, inout, count, vector->type);
}

void vector_combine(struct vector *vector, const char *left, const char *right, char *result, uint64_t bytes)
{
    uint64_t size = vector->element_bytes;
    uint64_t most = bytes <= STRETCH_BYTES ? bytes : stretch_count(vector, bytes) * size;
    for (uint64_t done = 0; done < bytes; done += most) {
        uint64_t stretch = bytes - done < most ? bytes - done : most;
        if (!vector->is_plain) {
            unpacked_combine(vector, left + done, right + done, result + done, (int)(stretch / size));
            continue;
        }
        if (result != right)
            memcpy(result + done, right + done, stretch);
        PMPI_Reduce_local(left + done, result + done, (int)(stretch / size), vector->type, vector->op);
    }
}

void vector_destroy(struct vector *vector)
{
    free(vector->firsts);
    free(vector->unpacked.memory);
}
