/* One side of a call, whichever of MPI's forms it came in: one count or many, narrow or wide, one type or many. */
#ifndef SPLACE_BLOCKS_H
#define SPLACE_BLOCKS_H

#include <mpi.h>
#include <stdbool.h>
#include <stdint.h>

#include "core/type-size.h"

struct numbers {
    MPI_Count each;
    const int *ints;
    /* MPI_Aint and MPI_Count are one or the other. */
    const long *longs;
    const long long *long_longs;
};

struct types {
    MPI_Datatype each;
    const MPI_Datatype *list;
};

struct blocks {
    const void *buffer;
    struct numbers counts;
    struct types types;
    /* With none, the blocks lie one after the other. */
    struct numbers offsets;
};

#define NUMBERS(value)                                                                                                 \
    _Generic((value), const int *: numbers_of_ints, int *: numbers_of_ints, const long *: numbers_of_longs,            \
             const long long *: numbers_of_long_longs, default: numbers_of_one)(value)
#define TYPES(value)                                                                                                   \
    _Generic((value), const MPI_Datatype *: types_of_list, MPI_Datatype *: types_of_list, default: types_of_one)(value)
#define BLOCKS(buffer, counts, types) (&(struct blocks){buffer, NUMBERS(counts), TYPES(types), {0}})
#define BLOCKS_AT(buffer, counts, offsets, types)                                                                      \
    (&(struct blocks){buffer, NUMBERS(counts), TYPES(types), NUMBERS(offsets)})

static inline struct numbers numbers_of_one(MPI_Count each)
{
    return (struct numbers){.each = each};
}

static inline struct numbers numbers_of_ints(const int *ints)
{
    return (struct numbers){.ints = ints};
}

static inline struct numbers numbers_of_longs(const long *longs)
{
    return (struct numbers){.longs = longs};
}

static inline struct numbers numbers_of_long_longs(const long long *long_longs)
{
    return (struct numbers){.long_longs = long_longs};
}

static inline struct types types_of_one(MPI_Datatype each)
{
    return (struct types){.each = each};
}

static inline struct types types_of_list(const MPI_Datatype *list)
{
    return (struct types){.list = list};
}

static inline bool numbers_vary(const struct numbers *numbers)
{
    return numbers->ints || numbers->longs || numbers->long_longs;
}

static inline MPI_Count numbers_at(const struct numbers *numbers, int index)
{
    if (numbers->ints)
        return numbers->ints[index];
    return numbers->longs ? numbers->longs[index] : numbers->long_longs ? numbers->long_longs[index] : numbers->each;
}

static inline MPI_Datatype blocks_type(const struct blocks *blocks, int index)
{
    return blocks->types.list ? blocks->types.list[index] : blocks->types.each;
}

/* In bytes from the buffer. The forms that have a type for each block count their offsets so already. */
static inline MPI_Count blocks_offset(const struct blocks *blocks, int index, MPI_Count extent)
{
    if (!numbers_vary(&blocks->offsets))
        return index * blocks->counts.each * extent;
    return numbers_at(&blocks->offsets, index) * (blocks->types.list ? 1 : extent);
}

/* The type of an empty block is not looked at, since it may be MPI_DATATYPE_NULL. */
__attribute__((always_inline)) static inline uint64_t blocks_bytes(const struct blocks *blocks, int index)
{
    MPI_Count count = numbers_at(&blocks->counts, index);
    return count > 0 ? (uint64_t)count * (uint64_t)type_size_of(blocks_type(blocks, index)) : 0;
}

static inline uint64_t blocks_mean(const struct blocks *blocks, int count)
{
    if (!numbers_vary(&blocks->counts))
        return blocks_bytes(blocks, 0);
    uint64_t total = 0;
    for (int index = 0; index < count; index++)
        total += blocks_bytes(blocks, index);
    return count ? total / (uint64_t)count : 0;
}

/* Sizes within a factor of two share a class, so that a program with ever new sizes does not fill the memory. */
static inline int size_class_of(uint64_t bytes)
{
    return bytes ? 64 - __builtin_clzll(bytes) : 0;
}

#endif
