/* Parts of arrays of several dimensions. Both take the constructor's numbers, and release "element". */
#ifndef SPLACE_ARRAYS_H
#define SPLACE_ARRAYS_H

#include "pack/layout.h"

struct layout *subarray_lay_out(const int64_t *numbers, struct layout *element, int64_t extent);

/* Returns NULL if a dimension that is not distributed has several processes. */
struct layout *darray_lay_out(const int64_t *numbers, struct layout *element, int64_t extent);

#endif
