/* Copy loops for each size of block, with unaligned vector moves and unrolling, after libpack (Schneider, Kjolstad and
 * Hoefler, 2013). It generates code for each type at run time; ours is compiled ahead for classes of sizes, and covers
 * a size between two widths with two moves that overlap inside the block.
 */
#include "pack/kernels.h"

#include <string.h>

#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 4")
#define VECTOR(type, bytes) type __attribute__((vector_size(bytes), aligned(1), may_alias))

/* Above LONGEST the C library's memcpy repays its call. */
enum { SHORT = 32, MEDIUM = 64, LONGEST = 1024 };

typedef VECTOR(char, 32) bytes_32;
typedef VECTOR(char, 64) bytes_64;
typedef VECTOR(uint32_t, 16) four_words;
typedef VECTOR(uint64_t, 16) two_longs;

/* "width" is always a constant, so this is one load and one store. gcc would split a wide memcpy. */
INLINE void move_one(char *to, const char *from, int64_t width)
{
    if (width == 64)
        *(bytes_64 *)to = *(const bytes_64 *)from;
    else if (width == 32)
        *(bytes_32 *)to = *(const bytes_32 *)from;
    else
        memcpy(to, from, (size_t)width);
}

/* For "width" to twice as many bytes. */
INLINE void move_ends(char *to, const char *from, int64_t bytes, int64_t width)
{
    move_one(to, from, width);
    move_one(to + bytes - width, from + bytes - width, width);
}

/* For "width" bytes or more. */
INLINE void move_many(char *to, const char *from, int64_t bytes, int64_t width)
{
    int64_t done = 0;
    for (; done + 2 * width < bytes; done += 2 * width)
        move_ends(to + done, from + done, 2 * width, width);
    if (done + width < bytes)
        move_one(to + done, from + done, width);
    move_one(to + bytes - width, from + bytes - width, width);
}

INLINE void move_any(char *to, const char *from, int64_t bytes)
{
    if (bytes > 4 * MEDIUM)
        memcpy(to, from, (size_t)bytes);
    else if (bytes >= 16)
        move_many(to, from, bytes, 16);
    else if (bytes >= 8)
        move_ends(to, from, bytes, 8);
    else if (bytes >= 4)
        move_ends(to, from, bytes, 4);
    else if (bytes >= 2)
        move_ends(to, from, bytes, 2);
    else
        *to = *from;
}

INLINE uint64_t scalar_load(const char *from, int64_t width)
{
    uint32_t word;
    uint64_t wide;
    memcpy(width == 4 ? (void *)&word : &wide, from, (size_t)width);
    return width == 4 ? word : wide;
}

/* Collects four blocks of 4 or 8 bytes in vector registers, since a processor stores less often than it loads. */
INLINE void move_four(char *to, const char *from, int64_t a, int64_t b, int64_t c, int64_t d, int64_t width)
{
    uint64_t values[] = {scalar_load(from + a, width), scalar_load(from + b, width), scalar_load(from + c, width),
                         scalar_load(from + d, width)};
    if (width == 4) {
        *(four_words *)to = (four_words){values[0], values[1], values[2], values[3]};
    } else {
        *(two_longs *)to = (two_longs){values[0], values[1]};
        *(two_longs *)(to + 16) = (two_longs){values[2], values[3]};
    }
}

/* "move" copies a block from "source" to "target". "lane" is its size if move_four serves it, and else 0. */
#define KERNEL(name, attributes, unrolled, lane, move)                                                                 \
    attributes static void name##_rows(char *to, const char *from, int64_t bytes, const struct axis *outer,            \
                                       const struct axis *inner)                                                       \
    {                                                                                                                  \
        const struct axis rows = *outer, row = *inner;                                                                 \
        for (int64_t number = 0; number < rows.count; number++) {                                                      \
            char *target = to + number * rows.to;                                                                      \
            const char *source = from + number * rows.from;                                                            \
            int64_t left = row.count;                                                                                  \
            for (; lane && row.to == bytes && left >= 4; left -= 4, target += 4 * lane, source += 4 * row.from)        \
                move_four(target, source, 0, row.from, 2 * row.from, 3 * row.from, lane);                              \
            unrolled for (; left > 0; left--, target += row.to, source += row.from) move;                              \
        }                                                                                                              \
    }                                                                                                                  \
    attributes static void name##_gather(char *target, const char *from, int64_t bytes, const int32_t *at,             \
                                         int64_t left)                                                                 \
    {                                                                                                                  \
        for (; lane && left >= 4; left -= 4, target += 4 * lane, at += 4)                                              \
            move_four(target, from, at[0], at[1], at[2], at[3], lane);                                                 \
        unrolled for (; left > 0; left--, target += bytes) {                                                           \
            const char *source = from + *at++;                                                                         \
            move;                                                                                                      \
        }                                                                                                              \
    }                                                                                                                  \
    attributes static void name##_scatter(char *to, const char *source, int64_t bytes, const int32_t *at,              \
                                          int64_t left)                                                                \
    {                                                                                                                  \
        unrolled for (; left > 0; left--, source += bytes) {                                                           \
            char *target = to + *at++;                                                                                 \
            move;                                                                                                      \
        }                                                                                                              \
    }                                                                                                                  \
    static const struct kernel name = {name##_rows, name##_gather, name##_scatter}

KERNEL(just_1, , UNROLLED, 0, move_one(target, source, 1));
KERNEL(just_4, , UNROLLED, 4, move_one(target, source, 4));
KERNEL(just_8, , UNROLLED, 8, move_one(target, source, 8));
KERNEL(just_16, , UNROLLED, 0, move_one(target, source, 16));
KERNEL(from_2, , , 0, move_ends(target, source, bytes, 2));
KERNEL(from_4, , , 0, move_ends(target, source, bytes, 4));
KERNEL(from_8, , UNROLLED, 0, move_ends(target, source, bytes, 8));
KERNEL(from_16, , UNROLLED, 0, move_ends(target, source, bytes, 16));
KERNEL(many_16, , , 0, move_many(target, source, bytes, 16));
KERNEL(by_memcpy, , , 0, memcpy(target, source, (size_t)bytes));
#ifdef __x86_64__
KERNEL(from_32, __attribute__((target("avx2"))), UNROLLED, 0, move_ends(target, source, bytes, 32));
KERNEL(many_32, __attribute__((target("avx2"))), , 0, move_many(target, source, bytes, 32));
KERNEL(many_64, __attribute__((target("avx512f"))), , 0, move_many(target, source, bytes, 64));
#endif

static const struct kernel *medium_kernel = &many_16, *long_kernel = &many_16;

void kernels_open(int most_bytes)
{
    medium_kernel = long_kernel = &many_16;
#ifdef __x86_64__
    if (most_bytes >= 32 && __builtin_cpu_supports("avx2")) {
        medium_kernel = &from_32;
        long_kernel = &many_32;
    }
    /* The processors that lack VBMI2 are those that lower their clock for 64-byte moves. */
    if (most_bytes >= 64 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vbmi2"))
        long_kernel = &many_64;
#else
    (void)most_bytes;
#endif
}

const struct kernel *kernel_for(int64_t bytes)
{
    if (bytes > SHORT)
        return bytes > LONGEST ? &by_memcpy : bytes > MEDIUM ? long_kernel : medium_kernel;
    if (bytes >= 16)
        return bytes == 16 ? &just_16 : &from_16;
    if (bytes >= 8)
        return bytes == 8 ? &just_8 : &from_8;
    if (bytes >= 4)
        return bytes == 4 ? &just_4 : &from_4;
    return bytes == 1 ? &just_1 : &from_2;
}

void ragged_gather(char *to, const char *from, const int32_t *lengths, const int32_t *offsets, int64_t count)
{
    for (int64_t index = 0; index < count; to += lengths[index++])
        move_any(to, from + offsets[index], lengths[index]);
}

void ragged_scatter(char *to, const char *from, const int32_t *lengths, const int32_t *offsets, int64_t count)
{
    for (int64_t index = 0; index < count; from += lengths[index++])
        move_any(to + offsets[index], from, lengths[index]);
}
