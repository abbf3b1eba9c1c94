/* Where the bytes of a datatype lie, in the order in which they are packed. It knows nothing of MPI. */
#ifndef SPLACE_LAYOUT_H
#define SPLACE_LAYOUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* "count" blocks of "bytes" packed bytes each, the first at "offset" and the others "stride" apart. */
struct piece {
    int64_t offset, count, stride, bytes;
    /* What each block holds, or NULL if it is one run of bytes. */
    struct layout *body;
    /* Only after layout_index: the runs lie at "offset" plus these. With "lengths" they differ, and "bytes" is 0. */
    int32_t *offsets, *lengths;
    /* The packed size of all the blocks. */
    int64_t total_bytes;
};

struct layout {
    struct piece *pieces;
    size_t length, room;
    /* The packed size, the offset of the lowest byte, and that just past the highest. */
    int64_t bytes, low, high;
    int holders;
    bool is_indexed;
    /* Memory ran out while it or one of its items was made, so it lacks pieces and must not be used. */
    bool is_spoilt;
};

/* Without memory it gives a spoilt layout, which all of these calls take. */
struct layout *layout_create(void);

/* The one that stands in where there is no memory. */
struct layout *layout_spoilt(void);

/* Lets go of a layout, which may be NULL. It lives on while it is the body of another. */
void layout_release(struct layout *layout);

void layout_add_run(struct layout *layout, int64_t offset, int64_t bytes);

/* Adds "count" copies of "item", which must not change afterwards. */
void layout_add(struct layout *layout, int64_t offset, int64_t count, int64_t stride, struct layout *item);

/* A new layout of nothing but such copies. It releases "item". */
struct layout *layout_repeat(int64_t offset, int64_t count, int64_t stride, struct layout *item);

/* Merges pieces that carry on one another's stride. For when all have been added. */
void layout_fold(struct layout *layout);

static inline bool piece_is_run(const struct piece *piece)
{
    return piece->count == 1 && !piece->body && !piece->offsets;
}

static inline bool layout_is_run(const struct layout *layout)
{
    return !layout->is_spoilt && layout->length == 1 && piece_is_run(layout->pieces);
}

#endif
