/* Hands the pieces of a layout to the kernels. Every block's place on both sides is known beforehand, so the blocks are
 * copied in whatever order gives long loops and keeps the cache warm.
 */
#include "pack/walk.h"

#include <stdlib.h>

#include "pack/kernels.h"

/* Items of several pieces are copied piece by piece, as many at a time as stay in the first cache. */
enum { BATCH_BYTES = 4096, CACHE_LINE = 64 };
/* A row shorter than SHORT_ROW is not worth a loop. A transposition follows STRIP lines of its source at once. */
enum { SHORT_ROW = 4, STRIP = 16 };

static int64_t least(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static struct axis axis_of(const struct items *items, int64_t count, int64_t typed, int64_t packed)
{
    return items->is_packing ? (struct axis){count, packed, typed} : (struct axis){count, typed, packed};
}

/* Copies all the rows, but only "width" blocks of each before going on to the next. */
static void strips_copy(char *to, const char *from, int64_t bytes, const struct axis *outer, struct axis inner,
                        int64_t width)
{
    const struct kernel *kernel = kernel_for(bytes);
    for (int64_t done = 0, count = inner.count; done < count; done += width) {
        inner.count = least(width, count - done);
        kernel->rows(to + done * inner.to, from + done * inner.from, bytes, outer, &inner);
    }
}

static void strided_copy(char *to, const char *from, const struct piece *piece, const struct items *items)
{
    struct axis across = axis_of(items, items->count, items->typed_stride, items->packed_stride);
    struct axis along = axis_of(items, piece->count, piece->stride, piece->bytes);
    bool shares_lines = items->count > 1 && llabs(items->typed_stride) < least(CACHE_LINE, llabs(piece->stride));
    if (piece->count < least(SHORT_ROW, items->count))
        strips_copy(to, from, piece->bytes, &along, across, piece->count == 1 ? items->count : BATCH_BYTES / CACHE_LINE);
    else
        strips_copy(to, from, piece->bytes, &across, along, shares_lines ? STRIP : piece->count);
}

static void listed_copy(char *to, const char *from, const struct piece *piece, const struct items *items)
{
    struct axis across = axis_of(items, items->count, items->typed_stride, items->packed_stride);
    const struct kernel *kernel = piece->lengths ? NULL : kernel_for(piece->bytes);
    for (int64_t item = 0; item < across.count; item++) {
        char *target = to + item * across.to;
        const char *source = from + item * across.from;
        if (kernel)
            (items->is_packing ? kernel->gather : kernel->scatter)(target, source, piece->bytes, piece->offsets,
                                                                   piece->count);
        else
            (items->is_packing ? ragged_gather : ragged_scatter)(target, source, piece->lengths, piece->offsets,
                                                                 piece->count);
    }
}

static void items_skip(struct items *items, int64_t count)
{
    items->typed += (uintptr_t)(count * items->typed_stride);
    items->packed += (uintptr_t)(count * items->packed_stride);
}

static void bodies_walk(const struct piece *piece, struct items items)
{
    if (piece->count == 1) {
        layout_walk(piece->body, &items);
        return;
    }
    for (int64_t item = 0; item < items.count; item++, items_skip(&items, 1))
        layout_walk(piece->body, &(struct items){items.typed, items.packed, piece->count, piece->stride, piece->bytes,
                                                 items.is_packing});
}

static void piece_walk(const struct piece *piece, struct items items)
{
    items.typed += (uintptr_t)piece->offset;
    char *to = (char *)(items.is_packing ? items.packed : items.typed);
    const char *from = (const char *)(items.is_packing ? items.typed : items.packed);
    if (piece->body)
        bodies_walk(piece, items);
    else if (piece->offsets)
        listed_copy(to, from, piece, &items);
    else if (piece->count == 1 && items.typed_stride == piece->bytes && items.packed_stride == piece->bytes)
        strips_copy(to, from, items.count * piece->bytes, &(struct axis){.count = 1}, (struct axis){.count = 1}, 1);
    else
        strided_copy(to, from, piece, &items);
}

void layout_walk(const struct layout *layout, const struct items *items)
{
    int64_t most = items->count;
    if (layout->length > 1 && most > 1)
        most = BATCH_BYTES / (layout->bytes + CACHE_LINE) + 1;
    for (int64_t done = 0; done < items->count; done += most) {
        struct items batch = *items;
        batch.count = least(most, items->count - done);
        items_skip(&batch, done);
        for (size_t index = 0; index < layout->length; batch.packed += (uintptr_t)layout->pieces[index++].total_bytes)
            piece_walk(&layout->pieces[index], batch);
    }
}
