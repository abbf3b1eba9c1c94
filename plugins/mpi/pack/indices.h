#ifndef SPLACE_INDICES_H
#define SPLACE_INDICES_H

#include "pack/layout.h"

/* Turns each long stretch of small pieces into one piece with a list of offsets. Nothing can be added afterwards. */
void layout_index(struct layout *layout);

#endif
