#ifndef SPLACE_MEMORY_H
#define SPLACE_MEMORY_H

#include <stddef.h>

#define LENGTH(array) (sizeof(array) / sizeof *(array))

/* These return NULL only if memory runs out, and not for a count of 0. */
void *memory_try_zeroed(size_t count, size_t size);
void *memory_try_resize(void *memory, size_t count, size_t size);

/* None returns NULL. A rank that backed out of a collective step would hang the others, so they end the job. What only
 * observes the program, grows with its data, or can leave its call to the library, must not.
 */
void *memory_checked(void *memory);
void *memory_zeroed(size_t count, size_t size);
void *memory_resize(void *memory, size_t count, size_t size);

/* Memory that is used again and again, and grows as needed. All zeros is an empty one, and "memory" is for free. */
struct arena {
    char *memory;
    size_t room;
};

/* What it held is lost. Returns NULL if memory runs out. */
char *arena_reserve(struct arena *arena, size_t size);

#endif
