/* Simplifies a datatype from its leaves up, as libpack does (Schneider, Kjolstad and Hoefler, 2013). Beyond its two
 * rules we merge nested vectors whose strides line up, join runs that touch, and find strides in lists of indices.
 */
#include "pack/layout.h"

#include <stdlib.h>

#include "base/memory.h"

/* A longer item is shared, so that the plan grows with the type's description and not with its data. */
enum { MOST_SPLICED = 8 };

struct layout *layout_spoilt(void)
{
    /* All threads share it, so nothing writes to it. */
    static struct layout spoilt = {.is_spoilt = true};
    return &spoilt;
}

struct layout *layout_create(void)
{
    struct layout *layout = calloc(1, sizeof *layout);
    if (!layout)
        return layout_spoilt();
    layout->holders = 1;
    return layout;
}

void layout_release(struct layout *layout)
{
    if (!layout || layout == layout_spoilt() || --layout->holders > 0)
        return;
    for (size_t index = 0; index < layout->length; index++) {
        layout_release(layout->pieces[index].body);
        free(layout->pieces[index].offsets);
        free(layout->pieces[index].lengths);
    }
    free(layout->pieces);
    free(layout);
}

static void bounds_widen(struct layout *layout, const struct piece *piece)
{
    int64_t span = (piece->count - 1) * piece->stride;
    int64_t low = piece->offset + (span < 0 ? span : 0) + (piece->body ? piece->body->low : 0);
    int64_t high = piece->offset + (span > 0 ? span : 0) + (piece->body ? piece->body->high : piece->bytes);
    if (layout->length == 0 || low < layout->low)
        layout->low = low;
    if (layout->length == 0 || high > layout->high)
        layout->high = high;
}

static bool room_make(struct layout *layout)
{
    if (layout->length < layout->room)
        return true;
    size_t room = 2 * layout->room + 1;
    struct piece *pieces = memory_try_resize(layout->pieces, room, sizeof *pieces);
    if (!pieces) {
        layout->is_spoilt = true;
        return false;
    }
    layout->pieces = pieces;
    layout->room = room;
    return true;
}

static void piece_append(struct layout *layout, struct piece piece)
{
    if (layout->is_spoilt)
        return;
    piece.total_bytes = piece.count * piece.bytes;
    if (!piece.body && piece.stride == piece.bytes) {
        piece.bytes = piece.total_bytes;
        piece.count = 1;
    }
    bounds_widen(layout, &piece);
    layout->bytes += piece.total_bytes;
    struct piece *last = layout->length > 0 ? &layout->pieces[layout->length - 1] : NULL;
    if (last && piece_is_run(last) && piece_is_run(&piece) && last->offset + last->bytes == piece.offset) {
        last->total_bytes = last->bytes += piece.bytes;
        return;
    }
    if (!room_make(layout))
        return;
    if (piece.body)
        piece.body->holders++;
    layout->pieces[layout->length++] = piece;
}

void layout_add_run(struct layout *layout, int64_t offset, int64_t bytes)
{
    if (bytes > 0)
        piece_append(layout, (struct piece){.offset = offset, .count = 1, .bytes = bytes});
}

/* Whether copies of a piece that lie "stride" apart are one longer piece. */
static bool piece_tiles(const struct piece *piece, int64_t stride)
{
    return piece->count == 1 || piece->count * piece->stride == stride;
}

void layout_add(struct layout *layout, int64_t offset, int64_t count, int64_t stride, struct layout *item)
{
    if (item->is_spoilt && !layout->is_spoilt)
        layout->is_spoilt = true;
    if (layout->is_spoilt || count <= 0 || item->bytes == 0)
        return;
    bool tiles = item->length == 1 && piece_tiles(item->pieces, stride);
    bool is_spliced = count == 1 ? item->length <= MOST_SPLICED : tiles;
    if (!is_spliced) {
        piece_append(layout, (struct piece){offset, count, stride, item->bytes, .body = item});
        return;
    }
    for (size_t index = 0; index < item->length; index++) {
        struct piece piece = item->pieces[index];
        piece.offset += offset;
        piece.stride = piece.count == 1 ? stride : piece.stride;
        piece.count *= count;
        piece_append(layout, piece);
    }
}

struct layout *layout_repeat(int64_t offset, int64_t count, int64_t stride, struct layout *item)
{
    struct layout *layout = layout_create();
    layout_add(layout, offset, count, stride, item);
    layout_release(item);
    return layout;
}

/* Returns false, and changes nothing, unless "next" carries on where "piece" ends. */
static bool piece_extend(struct piece *piece, const struct piece *next)
{
    if (piece->bytes != next->bytes || piece->body != next->body)
        return false;
    int64_t stride = piece->count > 1 ? piece->stride : next->offset - piece->offset;
    if (next->offset != piece->offset + piece->count * stride || (next->count > 1 && next->stride != stride))
        return false;
    piece->stride = stride;
    piece->count += next->count;
    piece->total_bytes += next->total_bytes;
    layout_release(next->body);
    return true;
}

void layout_fold(struct layout *layout)
{
    if (layout->is_spoilt)
        return;
    size_t kept = 0;
    for (size_t index = 0; index < layout->length; index++)
        if (kept == 0 || !piece_extend(&layout->pieces[kept - 1], &layout->pieces[index]))
            layout->pieces[kept++] = layout->pieces[index];
    layout->length = kept;
}
