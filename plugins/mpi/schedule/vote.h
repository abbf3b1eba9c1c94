/* How the ranks of a channel come to one decision. These are collective and block, but other operations go on meanwhile. */
#ifndef SPLACE_VOTE_H
#define SPLACE_VOTE_H

#include <stdint.h>

#include "schedule/channel.h"

/* Replaces each value by the highest that any rank has there. */
void vote_highest(const struct channel *channel, int64_t *values, int count);

/* Whether it holds in all ranks. */
bool vote_all(const struct channel *channel, bool holds);

#endif
