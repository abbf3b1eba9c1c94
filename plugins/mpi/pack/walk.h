/* Addresses are numbers here, because the typed one may count from MPI_BOTTOM. */
#ifndef SPLACE_WALK_H
#define SPLACE_WALK_H

#include "pack/layout.h"

/* Packs or unpacks "count" items of this layout that lie "extent" apart. */
void layout_walk(const struct layout *layout, uintptr_t typed, uintptr_t packed, int64_t count, int64_t extent,
                 bool is_packing);

#endif
