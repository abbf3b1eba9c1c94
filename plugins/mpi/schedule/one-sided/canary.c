#include "schedule/one-sided/canary.h"

#include <string.h>

static const uint64_t CANARIES = 0x8080808080808080u;
/* Multiplying by this moves the lowest bit of byte i to bit 49 + i, and bit i to the lowest bit of byte i. */
static const uint64_t EVERY_SEVENTH_BIT = 0x0002040810204081u;

/* Seven bytes keep their lower bits, and the eighth gets their highest. */
static uint64_t word_encode(uint64_t payload)
{
    uint64_t highest = ((payload & CANARIES) >> 7) * EVERY_SEVENTH_BIT >> 49 & 0x7f;
    return (payload & ~CANARIES) | highest << 56;
}

static uint64_t word_decode(uint64_t word)
{
    uint64_t highest = (word >> 56 & 0x7f) * EVERY_SEVENTH_BIT << 7 & CANARIES;
    return (word & ~CANARIES) | highest;
}

/* The payload's first byte is the word's lowest. */
static uint64_t in_byte_order(uint64_t word)
{
    return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap64(word) : word;
}

void canary_encode(uint64_t *words, const char *data, int bytes, bool phase)
{
    for (int index = 0, at = 0; index < canary_words(bytes); index++, at += CANARY_PAYLOAD) {
        uint64_t payload = 0;
        if (bytes - at > CANARY_PAYLOAD) {
            memcpy(&payload, data + at, sizeof payload);
            payload = in_byte_order(payload) << 8 >> 8;
        } else {
            for (int byte = at; byte < bytes; byte++)
                payload |= (uint64_t)(unsigned char)data[byte] << 8 * (byte - at);
        }
        words[index] = word_encode(payload) | (phase ? CANARIES : 0);
    }
}

bool canary_decode(const volatile uint64_t *words, char *data, int bytes, bool phase)
{
    int count = canary_words(bytes);
    for (int index = count - 1; index >= 0; index--)
        if ((words[index] & CANARIES) != (phase ? CANARIES : 0))
            return false;
    for (int index = 0, at = 0; index < count; index++, at += CANARY_PAYLOAD) {
        uint64_t payload = word_decode(words[index]);
        if (bytes - at > CANARY_PAYLOAD) {
            /* The next word writes over the eighth byte. */
            payload = in_byte_order(payload);
            memcpy(data + at, &payload, sizeof payload);
        } else {
            for (int byte = at; byte < bytes; byte++, payload >>= 8)
                data[byte] = (char)payload;
        }
    }
    return true;
}
