/* One side of a call, whichever of MPI's forms it came in: one count or many, narrow or wide, one type or many. */
#ifndef SPLACE_BLOCKS_H
#define SPLACE_BLOCKS_H

#include <mpi.h>
#include <stdint.h>

struct numbers {
    MPI_Count each;
    const int *ints;
    const MPI_Count *counts;
};

struct types {
    MPI_Datatype each;
    const MPI_Datatype *list;
};

struct blocks {
    const void *buffer;
    struct numbers counts;
    struct types types;
};

#define NUMBERS(value)                                                                                                 \
    _Generic((value), const int *: numbers_of_ints, int *: numbers_of_ints, const MPI_Count *: numbers_of_counts,      \
             default: numbers_of_one)(value)
#define TYPES(value)                                                                                                   \
    _Generic((value), const MPI_Datatype *: types_of_list, MPI_Datatype *: types_of_list, default: types_of_one)(value)
#define BLOCKS(buffer, counts, types) (&(struct blocks){buffer, NUMBERS(counts), TYPES(types)})

static inline struct numbers numbers_of_one(MPI_Count each)
{
    return (struct numbers){.each = each};
}

static inline struct numbers numbers_of_ints(const int *ints)
{
    return (struct numbers){.ints = ints};
}

static inline struct numbers numbers_of_counts(const MPI_Count *counts)
{
    return (struct numbers){.counts = counts};
}

static inline struct types types_of_one(MPI_Datatype each)
{
    return (struct types){.each = each};
}

static inline struct types types_of_list(const MPI_Datatype *list)
{
    return (struct types){.list = list};
}

static inline MPI_Count numbers_at(const struct numbers *numbers, int index)
{
    return numbers->ints ? numbers->ints[index] : numbers->counts ? numbers->counts[index] : numbers->each;
}

static inline MPI_Datatype blocks_type(const struct blocks *blocks, int index)
{
    return blocks->types.list ? blocks->types.list[index] : blocks->types.each;
}

/* The type of an empty block is not looked at, since it may be MPI_DATATYPE_NULL. */
static inline uint64_t blocks_bytes(const struct blocks *blocks, int index)
{
    MPI_Count count = numbers_at(&blocks->counts, index), size = 0;
    if (count > 0)
        PMPI_Type_size_x(blocks_type(blocks, index), &size);
    return (uint64_t)count * (uint64_t)size;
}

#endif
