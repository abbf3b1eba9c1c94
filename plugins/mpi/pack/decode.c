/* Reads a datatype back from MPI, constructor by constructor. Extents are asked for, never worked out, so padding and
 * bound markers count just as they do in the library.
 */
#include "pack/decode.h"

#include <stddef.h>

#include "base/memory.h"
#include "pack/arrays.h"
#include "pack/contents.h"

/* Decoding and copying recurse, perhaps on a thread's small stack. */
enum { DEEPEST = 64 };

#define INDEX_OFFSET(value_type) offsetof(struct { value_type value; int index; }, index)

static struct layout *nested_decode(MPI_Datatype type, int depth);

static int64_t extent_of(MPI_Datatype type)
{
    MPI_Count lower, extent;
    PMPI_Type_get_extent_x(type, &lower, &extent);
    return extent;
}

/* The pairs of MPI_MINLOC are C structs, and the only predefined types that may have a gap. */
static struct layout *predefined_decode(MPI_Datatype type, int64_t size)
{
    const struct {
        MPI_Datatype type;
        int64_t index_offset;
    } pairs[] = {
        {MPI_SHORT_INT, INDEX_OFFSET(short)},
        {MPI_LONG_INT, INDEX_OFFSET(long)},
        {MPI_FLOAT_INT, INDEX_OFFSET(float)},
        {MPI_DOUBLE_INT, INDEX_OFFSET(double)},
        {MPI_LONG_DOUBLE_INT, INDEX_OFFSET(long double)},
    };
    struct layout *layout = layout_create();
    for (size_t pair = 0; pair < LENGTH(pairs); pair++) {
        if (type == pairs[pair].type) {
            layout_add_run(layout, 0, size - (int64_t)sizeof(int));
            layout_add_run(layout, pairs[pair].index_offset, sizeof(int));
            return layout;
        }
    }
    layout_add_run(layout, 0, size);
    return layout;
}

static struct layout *vector_decode(const int64_t *numbers, int64_t unit, struct layout *item, int64_t extent)
{
    return layout_repeat(0, numbers[0], numbers[2] * unit, layout_repeat(0, numbers[1], extent, item));
}

static struct layout *indexed_decode(const int64_t *numbers, bool has_one_length, int64_t unit, struct layout *item,
                                     int64_t extent)
{
    const int64_t *lengths = numbers + 1, *offsets = lengths + (has_one_length ? 1 : numbers[0]);
    struct layout *layout = layout_create();
    if (has_one_length)
        item = layout_repeat(0, lengths[0], extent, item);
    for (int64_t block = 0; block < numbers[0]; block++)
        layout_add(layout, offsets[block] * unit, has_one_length ? 1 : lengths[block], extent, item);
    layout_release(item);
    return layout;
}

static struct layout *struct_decode(const struct contents *contents, int64_t whole_extent, int depth)
{
    const int64_t count = contents->numbers[0], *lengths = contents->numbers + 1, *offsets = lengths + count;
    struct layout *layout = layout_create(), *item = NULL;
    int64_t extent = 0;
    bool has_empty_field = false;
    for (int64_t field = 0; field < count; field++) {
        if (field == 0 || contents->types[field] != contents->types[field - 1]) {
            layout_release(item);
            item = nested_decode(contents->types[field], depth);
            extent = extent_of(contents->types[field]);
        }
        if (!item) {
            layout_release(layout);
            return NULL;
        }
        has_empty_field |= lengths[field] > 0 && item->bytes == 0;
        layout_add(layout, offsets[field], lengths[field], extent, item);
    }
    layout_release(item);
    /* Open MPI counts a field of an empty type into the extent, yet may pack such structs as if they had no gap. */
    if (!has_empty_field || !layout_is_run(layout) || layout->bytes == whole_extent)
        return layout;
    layout_release(layout);
    return NULL;
}

/* For the constructors that take one type, whose layout this takes over. */
static struct layout *constructor_apply(int combiner, const int64_t *numbers, struct layout *item, int64_t extent)
{
    switch (combiner) {
    case MPI_COMBINER_DUP:
    case MPI_COMBINER_RESIZED:
        return item;
    case MPI_COMBINER_CONTIGUOUS:
        return layout_repeat(0, numbers[0], extent, item);
    case MPI_COMBINER_VECTOR:
        return vector_decode(numbers, extent, item, extent);
    case MPI_COMBINER_HVECTOR:
        return vector_decode(numbers, 1, item, extent);
    case MPI_COMBINER_INDEXED:
    case MPI_COMBINER_INDEXED_BLOCK:
        return indexed_decode(numbers, combiner == MPI_COMBINER_INDEXED_BLOCK, extent, item, extent);
    case MPI_COMBINER_HINDEXED:
    case MPI_COMBINER_HINDEXED_BLOCK:
        return indexed_decode(numbers, combiner == MPI_COMBINER_HINDEXED_BLOCK, 1, item, extent);
    case MPI_COMBINER_SUBARRAY:
        return subarray_lay_out(numbers, item, extent);
    case MPI_COMBINER_DARRAY:
        return darray_lay_out(numbers, item, extent);
    default:
        layout_release(item);
        return NULL;
    }
}

static struct layout *derived_decode(MPI_Datatype type, int depth)
{
    struct contents contents = contents_read(type);
    if (!contents.numbers)
        return layout_spoilt();
    struct layout *layout = NULL;
    if (contents.combiner == MPI_COMBINER_STRUCT)
        layout = struct_decode(&contents, extent_of(type), depth);
    else if (contents.type_count == 1 && (layout = nested_decode(contents.types[0], depth)))
        layout = constructor_apply(contents.combiner, contents.numbers, layout, extent_of(contents.types[0]));
    contents_free(&contents);
    if (layout)
        layout_fold(layout);
    return layout;
}

/* A library may count empty blocks into the true bounds, so ours need only lie within them. */
static bool layout_agrees(const struct layout *layout, MPI_Datatype type, int64_t size)
{
    MPI_Count low, span;
    PMPI_Type_get_true_extent_x(type, &low, &span);
    return layout->bytes == size && layout->low >= low && layout->high - low <= span;
}

static struct layout *nested_decode(MPI_Datatype type, int depth)
{
    MPI_Count size;
    PMPI_Type_size_x(type, &size);
    if (size == 0)
        return layout_create();
    if (size < 0 || depth > DEEPEST)
        return NULL;
    struct layout *layout = type_is_predefined(type) ? predefined_decode(type, size) : derived_decode(type, depth + 1);
    if (!layout || layout->is_spoilt || layout_agrees(layout, type, size))
        return layout;
    layout_release(layout);
    return NULL;
}

struct layout *type_decode(MPI_Datatype type)
{
    return nested_decode(type, 0);
}
