#ifndef SPLACE_WALK_H
#define SPLACE_WALK_H

#include "pack/layout.h"

/* "count" items on both sides of a copy. Addresses are numbers, because the typed one may count from MPI_BOTTOM. */
struct items {
    uintptr_t typed, packed;
    int64_t count, typed_stride, packed_stride;
    bool is_packing;
};

/* Packs or unpacks items that have this layout. */
void layout_walk(const struct layout *layout, const struct items *items);

#endif
