#ifndef SPLACE_TABLE_H
#define SPLACE_TABLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* MPI's handles are integers in some libraries and pointers in others. */
#define KEY_OF(handle) ((uint64_t)(uintptr_t)(handle))

/* A hash table from numbers to pointers that are not NULL. All zeros is an empty one. It takes no lock. */
struct table {
    struct table_entry {
        uint64_t key;
        void *value;
    } *entries;
    size_t room, count;
};

/* Both return NULL if the key is absent. */
void *table_find(const struct table *table, uint64_t key);
void *table_remove(struct table *table, uint64_t key);

/* Returns the key's value, which is the earlier one if it had one. */
void *table_add(struct table *table, uint64_t key, void *value);

/* The same, but returns NULL if memory runs out. */
void *table_try_add(struct table *table, uint64_t key, void *value);

/* Makes sure that adding takes no memory until the table has more than "count" entries. */
bool table_try_reserve(struct table *table, size_t count);

/* Visits the entries in no order. "cursor" starts at 0, and NULL is the end. */
struct table_entry *table_next(const struct table *table, size_t *cursor);

/* Empties the table, and passes each value to "release" unless that is NULL. */
void table_clear(struct table *table, void (*release)(void *));

#endif
