/* Seeded random datatypes, nested from every constructor. Include check.h first. */
#include <stdint.h>

enum { MOST_BLOCKS = 40, MOST_DIMENSIONS = 3 };
enum constructor { CONTIGUOUS, VECTOR, HVECTOR, INDEXED, HINDEXED, INDEXED_BLOCK, HINDEXED_BLOCK, STRUCT, SUBARRAY,
                   DARRAY, RESIZED, DUP, CONSTRUCTORS };

static uint64_t random_state;

static int between(int least, int most)
{
    random_state = random_state * 6364136223846793005u + 1442695040888963407u;
    return least + (int)((random_state >> 33) % (uint64_t)(most - least + 1));
}

static int count_draw(int most)
{
    return between(0, 15) == 0 ? 0 : between(1, between(0, 3) == 0 ? most : 3);
}

/* A duplicate, so that every drawn type can be freed. */
static MPI_Datatype leaf_draw(void)
{
    MPI_Datatype made, leaves[] = {MPI_CHAR,       MPI_SHORT,    MPI_INT,       MPI_DOUBLE, MPI_C_DOUBLE_COMPLEX,
                                   MPI_DOUBLE_INT, MPI_LONG_INT, MPI_SHORT_INT, MPI_2INT,   MPI_FLOAT_INT,
                                   MPI_BYTE,       MPI_BYTE,     MPI_BYTE};
    MPI_Type_create_f90_integer(4, &leaves[10]);
    MPI_Type_create_f90_real(12, MPI_UNDEFINED, &leaves[11]);
    MPI_Type_create_f90_complex(5, MPI_UNDEFINED, &leaves[12]);
    MPI_Type_dup(leaves[between(0, 12)], &made);
    return made;
}

static MPI_Aint extent_in(MPI_Datatype type)
{
    MPI_Aint lower, extent;
    MPI_Type_get_extent(type, &lower, &extent);
    return extent;
}

/* Each number is kept in all three widths, so that one call can be made in its int or its large form. */
struct list {
    int ints[MOST_BLOCKS];
    MPI_Aint addresses[MOST_BLOCKS];
    MPI_Count counts[MOST_BLOCKS];
};

static int list_set(struct list *list, int index, MPI_Aint value)
{
    return list->ints[index] = (int)(list->counts[index] = list->addresses[index] = value);
}

#define NARROW(list, width) (list).width
#define WIDE(list, width) (list).counts
#if MPI_VERSION >= 4
#define MAKE(name, arguments) (between(0, 2) ? name(arguments(NARROW), &made) : name##_c(arguments(WIDE), &made))
#else
#define MAKE(name, arguments) name(arguments(NARROW), &made)
#endif

static MPI_Datatype subarray_draw(MPI_Datatype old)
{
    MPI_Datatype made;
    struct list sizes, parts, starts;
    int dimensions = between(1, MOST_DIMENSIONS), order = between(0, 1) ? MPI_ORDER_C : MPI_ORDER_FORTRAN;
    for (int at = 0; at < dimensions; at++) {
        int size = list_set(&sizes, at, between(1, 6)), part = list_set(&parts, at, between(1, size));
        list_set(&starts, at, between(0, size - part));
    }
#define SUBARRAY_OF(as) dimensions, as(sizes, ints), as(parts, ints), as(starts, ints), order, old
    MAKE(MPI_Type_create_subarray, SUBARRAY_OF);
    return made;
}

static MPI_Datatype darray_draw(MPI_Datatype old)
{
    static const int KINDS[] = {MPI_DISTRIBUTE_NONE, MPI_DISTRIBUTE_BLOCK, MPI_DISTRIBUTE_CYCLIC};
    MPI_Datatype made;
    struct list sizes;
    int kinds[MOST_DIMENSIONS], lengths[MOST_DIMENSIONS], grid[MOST_DIMENSIONS], processes = 1;
    int dimensions = between(1, MOST_DIMENSIONS), order = between(0, 1) ? MPI_ORDER_C : MPI_ORDER_FORTRAN;
    for (int at = 0; at < dimensions; at++) {
        int size = list_set(&sizes, at, between(1, 9));
        kinds[at] = KINDS[between(0, 2)];
        processes *= grid[at] = kinds[at] == MPI_DISTRIBUTE_NONE ? 1 : between(1, 3);
        int least = kinds[at] == MPI_DISTRIBUTE_BLOCK ? (size + grid[at] - 1) / grid[at] : 1;
        lengths[at] = between(0, 1) ? MPI_DISTRIBUTE_DFLT_DARG : between(least, least + 2);
    }
    int rank = between(0, processes - 1);
#define DARRAY_OF(as) processes, rank, dimensions, as(sizes, ints), kinds, lengths, grid, order, old
    MAKE(MPI_Type_create_darray, DARRAY_OF);
    return made;
}

static MPI_Datatype type_draw(int depth);

/* MPICH 4.0 packs from outside the true bounds of some types that are made of one with a negative extent. */
static MPI_Datatype part_draw(int depth)
{
    MPI_Datatype part = type_draw(depth);
#ifdef MPICH
    for (; extent_in(part) < 0; part = type_draw(depth))
        MPI_Type_free(&part);
#endif
    return part;
}

/* Blocks mostly follow one another, forwards or backwards, so that many types have no overlap and can be unpacked. */
static MPI_Datatype blocks_draw(enum constructor constructor, MPI_Datatype old, int depth)
{
    MPI_Datatype made, types[MOST_BLOCKS];
    struct list lengths, places;
    int count = count_draw(constructor == STRUCT ? 12 : MOST_BLOCKS), length = count_draw(9);
    int has_one_length = constructor == INDEXED_BLOCK || constructor == HINDEXED_BLOCK, is_backwards = !between(0, 3);
    MPI_Aint place = between(-20, 20);
    for (int block = 0; block < count; block++) {
        types[block] = constructor == STRUCT && between(0, 2) ? part_draw(between(0, depth - 1)) : old;
        MPI_Aint step = list_set(&lengths, block, has_one_length ? length : count_draw(20));
        step *= constructor == INDEXED || constructor == INDEXED_BLOCK ? 1 : labs(extent_in(types[block]));
        step += between(0, 2) ? between(0, 5) : 0;
        list_set(&places, block, is_backwards ? place - step : place);
        place += is_backwards ? -step : step;
    }
#define INDEXED_OF(as) count, as(lengths, ints), as(places, ints), old
#define HINDEXED_OF(as) count, as(lengths, ints), as(places, addresses), old
#define BLOCK_OF(as) count, length, as(places, ints), old
#define HBLOCK_OF(as) count, length, as(places, addresses), old
#define STRUCT_OF(as) count, as(lengths, ints), as(places, addresses), types
    if (constructor == STRUCT)
        MAKE(MPI_Type_create_struct, STRUCT_OF);
    else if (constructor == INDEXED)
        MAKE(MPI_Type_indexed, INDEXED_OF);
    else if (constructor == HINDEXED)
        MAKE(MPI_Type_create_hindexed, HINDEXED_OF);
    else if (constructor == INDEXED_BLOCK)
        MAKE(MPI_Type_create_indexed_block, BLOCK_OF);
    else
        MAKE(MPI_Type_create_hindexed_block, HBLOCK_OF);
    for (int block = 0; block < count; block++)
        if (types[block] != old)
            MPI_Type_free(&types[block]);
    return made;
}

static MPI_Datatype derived_draw(enum constructor constructor, MPI_Datatype old, int depth)
{
    MPI_Datatype made;
    int count = count_draw(MOST_BLOCKS), length = count_draw(20), sign = between(0, 3) ? 1 : -1;
    int stride = sign * (length + between(0, 3)), lower = between(-16, 16);
    MPI_Aint bytes = stride * extent_in(old) + between(0, 1) * between(0, 9);
    MPI_Aint extent = between(0, 3) ? sign * (extent_in(old) + between(0, 8)) : between(0, 16);
#define CONTIGUOUS_OF(as) count, old
#define VECTOR_OF(as) count, length, stride, old
#define HVECTOR_OF(as) count, length, bytes, old
#define RESIZED_OF(as) old, lower, extent
    switch (constructor) {
    case CONTIGUOUS:
        return MAKE(MPI_Type_contiguous, CONTIGUOUS_OF), made;
    case VECTOR:
        return MAKE(MPI_Type_vector, VECTOR_OF), made;
    case HVECTOR:
        return MAKE(MPI_Type_create_hvector, HVECTOR_OF), made;
    case RESIZED:
        return MAKE(MPI_Type_create_resized, RESIZED_OF), made;
    case DUP:
        return MPI_Type_dup(old, &made), made;
    case SUBARRAY:
        return subarray_draw(old);
    case DARRAY:
        /* Open MPI refuses to distribute empty elements. */
        return MPI_Type_size(old, &count), count > 0 ? darray_draw(old) : subarray_draw(old);
    default:
        return blocks_draw(constructor, old, depth);
    }
}

static int type_is_small(MPI_Datatype type)
{
    MPI_Count size, low, span;
    MPI_Type_size_x(type, &size);
    MPI_Type_get_true_extent_x(type, &low, &span);
    return size == 0 || (size < 20000 && span < 100000 && llabs(low) < 100000 && labs(extent_in(type)) < 100000);
}

static MPI_Datatype type_draw(int depth)
{
    if (depth <= 0)
        return leaf_draw();
    MPI_Datatype old = part_draw(depth - 1), made = derived_draw(between(0, CONSTRUCTORS - 1), old, depth);
    int is_kept = type_is_small(made);
    MPI_Type_free(is_kept ? &old : &made);
    return is_kept ? made : old;
}
