/* A message that shows by itself that it has arrived. Hoefler and Schneider (2012) watch its last byte, but MPI promises
 * no order among the bytes of a put. So here the highest bit of every byte is the canary, and eight bytes carry seven.
 * No data can be taken for it, and the receiver never has to write where a put may land.
 */
#ifndef SPLACE_CANARY_H
#define SPLACE_CANARY_H

#include <stdbool.h>
#include <stdint.h>

enum { CANARY_PAYLOAD = 7 };

/* An empty message has a word too. */
static inline int canary_words(int bytes)
{
    return bytes > 0 ? (bytes + CANARY_PAYLOAD - 1) / CANARY_PAYLOAD : 1;
}

/* "phase" is the canary's value, which must differ from that of the words that these will replace. */
void canary_encode(uint64_t *words, const char *data, int bytes, bool phase);

/* Returns false, and writes nothing, unless the whole message is there. */
bool canary_decode(const volatile uint64_t *words, char *data, int bytes, bool phase);

#endif
