#ifndef SPLACE_HASH_H
#define SPLACE_HASH_H

#include <stddef.h>
#include <stdint.h>

/* Part of the runtime plan's format, so the planner has the same step. */
static inline uint32_t hash_step(uint32_t hash, uint32_t word)
{
    hash = (hash ^ word) * 0x9e3779b1u;
    hash = (hash ^ hash >> 15) * 0x85ebca77u;
    return hash ^ hash >> 13;
}

static inline uint32_t hash_text(const char *text, size_t length)
{
    uint32_t hash = 1;
    for (size_t index = 0; index < length; index++)
        hash = hash_step(hash, (unsigned char)text[index]);
    return hash;
}

/* For names that must not collide, and that only the runtime computes. */
static inline uint64_t hash_wide(uint64_t hash, uint64_t word)
{
    hash = (hash + word + 1) * 0xbf58476d1ce4e5b9u;
    hash = (hash ^ hash >> 27) * 0x94d049bb133111ebu;
    return hash ^ hash >> 31;
}

static inline uint64_t hash_wide_text(const char *text)
{
    uint64_t hash = 0;
    while (*text)
        hash = hash_wide(hash, (unsigned char)*text++);
    return hash;
}

#endif
