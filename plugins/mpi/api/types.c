/* Bounded and circular vectors and buckets (Träff, Rougier and Hunold, 2014), and stretched vectors (Träff and Rougier,
 * 2014). They propose them for MPI's own datatype engine; ours are made of standard constructors, and are resized to
 * the whole range that they select from.
 */
#include <limits.h>
#include <stdlib.h>

#include "api/entry.h"
#include "base/memory.h"
#include "core/world.h"

/* The elements at the positions x with x % stride < blocklength. */
struct comb {
    long long blocklength, stride;
    MPI_Datatype element;
};

/* A stretch of a comb is a cut block, whole blocks and a cut block, and a circular vector is two stretches. */
struct fields {
    int count, lengths[6];
    MPI_Aint offsets[6];
    MPI_Datatype types[6];
};

static int arguments_check(bool are_sound, MPI_Datatype oldtype, const MPI_Datatype *newtype)
{
    if (oldtype == MPI_DATATYPE_NULL)
        return entry_fail(world_translate(MPI_COMM_WORLD), MPI_ERR_TYPE);
    return are_sound && newtype ? MPI_SUCCESS : entry_fail(world_translate(MPI_COMM_WORLD), MPI_ERR_ARG);
}

static bool lengths_are_sound(int count, const int lengths[], int most)
{
    for (int index = 0; lengths && index < count; index++)
        if (lengths[index] < 0 || lengths[index] > most)
            return false;
    return count == 0 || (count > 0 && lengths);
}

static MPI_Aint bytes_of(long long elements, MPI_Datatype element)
{
    MPI_Aint lower, extent;
    PMPI_Type_get_extent(element, &lower, &extent);
    return (MPI_Aint)elements * extent;
}

/* Gives "made" the bounds of an array of so many elements, and frees it. */
static int type_frame(MPI_Datatype made, long long elements, MPI_Datatype element, MPI_Datatype *newtype)
{
    MPI_Aint lower, extent;
    PMPI_Type_get_extent(element, &lower, &extent);
    int result = PMPI_Type_create_resized(made, lower, (MPI_Aint)elements * extent, newtype);
    PMPI_Type_free(&made);
    return result;
}

static void blocks_add(struct fields *fields, struct comb comb, long long place, long long count, long long length)
{
    if (count <= 0 || length <= 0)
        return;
    PMPI_Type_vector((int)count, (int)length, (int)comb.stride, comb.element, &fields->types[fields->count]);
    fields->offsets[fields->count] = bytes_of(place, comb.element);
    fields->lengths[fields->count++] = 1;
}

/* Adds the comb's elements from position "from" up to "to", each "shift" further on. */
static void stretch_add(struct fields *fields, struct comb comb, long long from, long long to, long long shift)
{
    long long block = from - from % comb.stride;
    if (block < from) {
        long long end = block + comb.blocklength < to ? block + comb.blocklength : to;
        blocks_add(fields, comb, from + shift, 1, end - from);
        block += comb.stride;
    }
    long long whole = block + comb.blocklength > to ? 0 : (to - block - comb.blocklength) / comb.stride + 1;
    long long rest = block + whole * comb.stride;
    blocks_add(fields, comb, block + shift, whole, comb.blocklength);
    blocks_add(fields, comb, rest + shift, 1, to - rest);
}

int splace_type_create_vector_circular(int total, int offset, int bound, int blocklength, int stride,
                                       MPI_Datatype oldtype, MPI_Datatype *newtype)
{
    bool are_sound = offset >= 0 && (offset < total || offset == 0) && bound >= 0 && bound <= total &&
                     blocklength >= 0 && stride >= blocklength && stride > 0;
    int error = arguments_check(are_sound, oldtype, newtype);
    if (error != MPI_SUCCESS)
        return error;
    struct comb comb = {blocklength, stride, oldtype};
    struct fields fields = {0};
    int wrap = bound < total - offset ? bound : total - offset;
    stretch_add(&fields, comb, 0, wrap, offset);
    stretch_add(&fields, comb, wrap, bound, offset - total);
    MPI_Datatype made;
    error = PMPI_Type_create_struct(fields.count, fields.lengths, fields.offsets, fields.types, &made);
    while (fields.count > 0)
        PMPI_Type_free(&fields.types[--fields.count]);
    return error == MPI_SUCCESS ? type_frame(made, total, oldtype, newtype) : error;
}

int splace_type_create_vector_bounded(int bound, int blocklength, int stride, MPI_Datatype oldtype,
                                      MPI_Datatype *newtype)
{
    return splace_type_create_vector_circular(bound, 0, bound, blocklength, stride, oldtype, newtype);
}

static int blocks_frame(int count, const int lengths[], const MPI_Aint offsets[], long long elements,
                        MPI_Datatype element, MPI_Datatype *newtype)
{
    MPI_Datatype made;
    int error = PMPI_Type_create_hindexed(count, lengths, offsets, element, &made);
    return error == MPI_SUCCESS ? type_frame(made, elements, element, newtype) : error;
}

int splace_type_create_bucket(int count, int bucketsize, const int blocklengths[], MPI_Datatype oldtype,
                              MPI_Datatype *newtype)
{
    bool are_sound = bucketsize >= 0 && lengths_are_sound(count, blocklengths, bucketsize);
    int error = arguments_check(are_sound, oldtype, newtype);
    if (error != MPI_SUCCESS)
        return error;
    MPI_Aint *offsets = memory_zeroed((size_t)count, sizeof *offsets), bucket_bytes = bytes_of(bucketsize, oldtype);
    for (int bucket = 0; bucket < count; bucket++)
        offsets[bucket] = bucket * bucket_bytes;
    error = blocks_frame(count, blocklengths, offsets, (long long)count * bucketsize, oldtype, newtype);
    free(offsets);
    return error;
}

int splace_type_create_vector_stretched(int parts, int count, const int blocklengths[], MPI_Datatype oldtype,
                                        MPI_Datatype newtypes[])
{
    int error = arguments_check(parts > 0 && lengths_are_sound(count, blocklengths, INT_MAX), oldtype, newtypes);
    if (error != MPI_SUCCESS)
        return error;
    MPI_Aint *offsets = memory_zeroed((size_t)count, sizeof *offsets), extent = bytes_of(1, oldtype);
    for (int part = 0; part < parts && error == MPI_SUCCESS; part++) {
        long long before = 0;
        for (int block = 0; block < count; before += (long long)parts * blocklengths[block++])
            offsets[block] = (MPI_Aint)(before + (long long)part * blocklengths[block]) * extent;
        error = blocks_frame(count, blocklengths, offsets, before, oldtype, &newtypes[part]);
    }
    free(offsets);
    return error;
}
