/* Irregular runs become compact lists, so that one call of a kernel copies them all. */
#include "pack/indices.h"

#include <stdlib.h>

#include "base/memory.h"

/* A piece with more runs or longer ones repays a call of its own, and fewer pieces are better copied field by field. */
enum { MOST_RUNS = 8, LONGEST_RUN = 1024, FEWEST_PIECES = 8 };
/* Equal blocks need no branch on their length, which is worth cutting the runs into this many times as many. */
enum { MOST_CUTS = 2 };

struct stretch {
    const struct piece *pieces;
    size_t length;
    /* "unit" divides the length of every run. */
    int64_t runs, bytes, unit;
};

static bool offset_fits(int64_t offset)
{
    return offset >= INT32_MIN && offset <= INT32_MAX - LONGEST_RUN;
}

static bool piece_is_listable(const struct piece *piece, int64_t origin)
{
    int64_t first = piece->offset - origin;
    return !piece->body && piece->count <= MOST_RUNS && piece->bytes <= LONGEST_RUN && offset_fits(first) &&
           offset_fits(first + (piece->count - 1) * piece->stride);
}

static int64_t divisor_find(int64_t a, int64_t b)
{
    return b == 0 || a == b ? a : divisor_find(b, a % b);
}

static struct stretch stretch_find(const struct piece *pieces, size_t most)
{
    struct stretch stretch = {.pieces = pieces};
    while (stretch.length < most && piece_is_listable(&pieces[stretch.length], pieces->offset)) {
        const struct piece *piece = &pieces[stretch.length++];
        stretch.runs += piece->count;
        stretch.bytes += piece->total_bytes;
        stretch.unit = divisor_find(piece->bytes, stretch.unit);
    }
    return stretch;
}

static void list_add(struct piece *list, int64_t offset, int64_t bytes)
{
    if (list->lengths)
        list->lengths[list->count] = (int32_t)bytes;
    for (int64_t done = 0; done < bytes; done += list->lengths ? bytes : list->bytes)
        list->offsets[list->count++] = (int32_t)(offset + done - list->offset);
}

/* Returns false if memory runs out. "made" may be one of the stretch's own pieces. */
static bool stretch_list(struct stretch stretch, struct piece *made)
{
    struct piece list = {.offset = stretch.pieces->offset, .total_bytes = stretch.bytes};
    int64_t count = stretch.bytes / stretch.unit;
    if (count <= MOST_CUTS * stretch.runs) {
        list.bytes = stretch.unit;
    } else {
        count = stretch.runs;
        if (!(list.lengths = memory_try_resize(NULL, (size_t)count, sizeof *list.lengths)))
            return false;
    }
    if (!(list.offsets = memory_try_resize(NULL, (size_t)count, sizeof *list.offsets))) {
        free(list.lengths);
        return false;
    }
    for (const struct piece *piece = stretch.pieces; piece < stretch.pieces + stretch.length; piece++)
        for (int64_t run = 0; run < piece->count; run++)
            list_add(&list, piece->offset + run * piece->stride, piece->bytes);
    *made = list;
    return true;
}

void layout_index(struct layout *layout)
{
    if (layout->is_indexed)
        return;
    size_t kept = 0;
    for (size_t index = 0; index < layout->length;) {
        if (layout->pieces[index].body)
            layout_index(layout->pieces[index].body);
        struct stretch stretch = stretch_find(&layout->pieces[index], layout->length - index);
        size_t end = index + (stretch.length >= FEWEST_PIECES ? stretch.length : 1);
        /* Pieces that find no memory for a list copy the same bytes, only more slowly. */
        if (stretch.length >= FEWEST_PIECES && stretch_list(stretch, &layout->pieces[kept])) {
            kept++;
            index = end;
        }
        while (index < end)
            layout->pieces[kept++] = layout->pieces[index++];
    }
    layout->length = kept;
    layout->is_indexed = true;
    /* Shrinking in place would keep a large block mapped, and the next compilation would fault in new pages. */
    struct piece *tight = memory_try_resize(NULL, kept, sizeof *tight);
    if (!tight)
        return;
    for (size_t index = 0; index < kept; index++)
        tight[index] = layout->pieces[index];
    free(layout->pieces);
    layout->pieces = tight;
    layout->room = kept;
}
