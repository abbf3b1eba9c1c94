/* Hands the pieces of a layout to the kernels. Every block's place on both sides is known beforehand, so the blocks are
 * copied in whatever order gives long loops and keeps the cache warm.
 */
#include "pack/walk.h"

#include <stdlib.h>
#include <string.h>

#include "pack/kernels.h"

/* Items of several pieces are copied piece by piece, as many at a time as stay in the first cache. */
enum { BATCH_BYTES = 4096, CACHE_LINE = 64 };
/* A row shorter than SHORT_ROW is not worth a loop. A cache is sure to hold WAYS lines, whatever their distance. */
enum { SHORT_ROW = 4, WAYS = 8 };

/* How many items to copy, how far apart they lie on either side, and in which direction. */
struct items {
    int64_t count, typed_stride, packed_stride;
    bool is_packing;
};

static void items_walk(const struct layout *layout, uintptr_t typed, uintptr_t packed, const struct items *items);

static int64_t least(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static struct axis axis_of(bool is_packing, int64_t count, int64_t typed, int64_t packed)
{
    return (struct axis){count, is_packing ? packed : typed, is_packing ? typed : packed};
}

/* For one item. */
static inline void piece_copy(const struct piece *piece, uintptr_t typed, uintptr_t packed, bool is_packing)
{
    static const struct axis once = {.count = 1};
    char *to = (char *)(is_packing ? packed : typed);
    const char *from = (const char *)(is_packing ? typed : packed);
    if (piece->body) {
        layout_walk(piece->body, typed, packed, piece->count, piece->stride, is_packing);
    } else if (piece->lengths) {
        (is_packing ? ragged_gather : ragged_scatter)(to, from, piece->lengths, piece->offsets, piece->count);
    } else if (piece->offsets) {
        const struct kernel *kernel = kernel_for(piece->bytes);
        (is_packing ? kernel->gather : kernel->scatter)(to, from, piece->bytes, piece->offsets, piece->count);
    } else if (piece->count == 1) {
        memcpy(to, from, (size_t)piece->bytes);
    } else {
        struct axis row = axis_of(is_packing, piece->count, piece->stride, piece->bytes);
        kernel_for(piece->bytes)->rows(to, from, piece->bytes, &once, &row);
    }
}

/* Copies all the rows, but only "width" blocks of each before going on to the next. */
static void strips_copy(char *to, const char *from, int64_t bytes, struct axis outer, struct axis inner, int64_t width)
{
    const struct kernel *kernel = kernel_for(bytes);
    for (int64_t done = 0, count = inner.count; done < count; done += width) {
        inner.count = least(width, count - done);
        kernel->rows(to + done * inner.to, from + done * inner.from, bytes, &outer, &inner);
    }
}

/* How many blocks so far apart to copy, if their cache lines are to be there still for the next row. */
static int64_t strip_width(int64_t stride)
{
    return llabs(stride) < BATCH_BYTES / WAYS ? BATCH_BYTES / (llabs(stride) + 1) : WAYS;
}

static void grid_copy(const struct piece *piece, uintptr_t typed, uintptr_t packed, const struct items *items)
{
    char *to = (char *)(items->is_packing ? packed : typed);
    const char *from = (const char *)(items->is_packing ? typed : packed);
    struct axis across = axis_of(items->is_packing, items->count, items->typed_stride, items->packed_stride);
    struct axis along = axis_of(items->is_packing, piece->count, piece->stride, piece->bytes);
    bool is_transposed = llabs(items->typed_stride) < least(CACHE_LINE, llabs(piece->stride));
    if (piece->count == 1)
        strips_copy(to, from, piece->bytes, along, across, across.count);
    else if (piece->count < least(SHORT_ROW, items->count))
        strips_copy(to, from, piece->bytes, along, across, BATCH_BYTES / CACHE_LINE);
    else if (is_transposed && !items->is_packing && items->count >= WAYS)
        strips_copy(to, from, piece->bytes, along, across, strip_width(items->packed_stride));
    else
        strips_copy(to, from, piece->bytes, across, along, is_transposed ? strip_width(piece->stride) : along.count);
}

/* For several items, of which the first has this piece at "typed" and "packed". */
static void piece_walk(const struct piece *piece, uintptr_t typed, uintptr_t packed, const struct items *items)
{
    if (!piece->body && !piece->offsets) {
        grid_copy(piece, typed, packed, items);
    } else if (piece->body && piece->count == 1) {
        items_walk(piece->body, typed, packed, items);
    } else {
        for (int64_t item = 0; item < items->count; item++) {
            piece_copy(piece, typed, packed, items->is_packing);
            typed += (uintptr_t)items->typed_stride;
            packed += (uintptr_t)items->packed_stride;
        }
    }
}

static void items_walk(const struct layout *layout, uintptr_t typed, uintptr_t packed, const struct items *items)
{
    int64_t most = layout->length > 1 ? BATCH_BYTES / (layout->bytes + CACHE_LINE) + 1 : items->count;
    struct items batch = {0, items->typed_stride, items->packed_stride, items->is_packing};
    for (int64_t done = 0; done < items->count; done += most) {
        uintptr_t first = typed + (uintptr_t)(done * items->typed_stride);
        uintptr_t next = packed + (uintptr_t)(done * items->packed_stride);
        batch.count = least(most, items->count - done);
        for (size_t index = 0; index < layout->length; next += (uintptr_t)layout->pieces[index++].total_bytes)
            piece_walk(&layout->pieces[index], first + (uintptr_t)layout->pieces[index].offset, next, &batch);
    }
}

void layout_walk(const struct layout *layout, uintptr_t typed, uintptr_t packed, int64_t count, int64_t extent,
                 bool is_packing)
{
    if (count == 1) {
        for (size_t index = 0; index < layout->length; packed += (uintptr_t)layout->pieces[index++].total_bytes)
            piece_copy(&layout->pieces[index], typed + (uintptr_t)layout->pieces[index].offset, packed, is_packing);
    } else if (layout_is_run(layout) && extent == layout->bytes) {
        struct piece all = {.count = 1, .bytes = count * extent};
        piece_copy(&all, typed + (uintptr_t)layout->low, packed, is_packing);
    } else {
        items_walk(layout, typed, packed, &(struct items){count, extent, layout->bytes, is_packing});
    }
}
