/* Deduplication (Collom, Li and Bienz, 2023): where a message would carry a value twice, it carries it once. */
#ifndef SPLACE_VALUES_H
#define SPLACE_VALUES_H

#include "schedule/operation.h"

/* Collective, and blocks. "indices" names each value of the settled operation's send buffer, laid out in the same way.
 * Returns false in all ranks if one lacks the memory, and the operation can then only be freed.
 */
bool values_deduplicate(struct operation *operation, struct side sent, const long long *indices);

#endif
