#include "base/memory.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

void *memory_checked(void *memory)
{
    if (memory)
        return memory;
    fputs("splace: error: out of memory\n", stderr);
    abort();
}

void *memory_try_zeroed(size_t count, size_t size)
{
    return calloc(count ? count : 1, size);
}

void *memory_try_resize(void *memory, size_t count, size_t size)
{
    return count > SIZE_MAX / size ? NULL : realloc(memory, count ? count * size : 1);
}

void *memory_zeroed(size_t count, size_t size)
{
    return memory_checked(memory_try_zeroed(count, size));
}

void *memory_resize(void *memory, size_t count, size_t size)
{
    return memory_checked(memory_try_resize(memory, count, size));
}

char *arena_reserve(struct arena *arena, size_t size)
{
    if (size > arena->room || !arena->memory) {
        free(arena->memory);
        arena->memory = malloc(size ? size : 1);
        arena->room = arena->memory ? size : 0;
    }
    return arena->memory;
}
