/* A call with wrong arguments is left to the library, so that it gives its own error. Such a call returns before it
 * communicates, so the ranks need not agree. Nothing is called wrong that the library would accept.
 */
#ifndef SPLACE_ARGUMENTS_H
#define SPLACE_ARGUMENTS_H

#include "core/blocks.h"
#include "schedule/operands.h"
#include "schedule/sets.h"

void arguments_open(void);
void arguments_close(void);

/* Whether the first "count" blocks are sound. */
bool arguments_suit_side(const struct blocks *blocks, int count);

bool arguments_suit_dense(enum collective collective, const struct blocks *sent, const struct blocks *got, int root,
                          int rank, int size);

bool arguments_suit_reduction(enum collective collective, const struct reduction *reduction, bool has_result,
                              bool is_in_place);

#endif
