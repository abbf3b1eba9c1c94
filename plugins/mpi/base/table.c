#include "base/table.h"

#include <stdlib.h>

#include "base/memory.h"

static size_t home_of(const struct table *table, uint64_t key)
{
    return ((key ^ key >> 32) * 0x9e3779b97f4a7c15u >> 32) & (table->room - 1);
}

static struct table_entry *entry_for(const struct table *table, uint64_t key)
{
    size_t index = home_of(table, key);
    while (table->entries[index].value && table->entries[index].key != key)
        index = (index + 1) & (table->room - 1);
    return &table->entries[index];
}

void *table_find(const struct table *table, uint64_t key)
{
    return table->count ? entry_for(table, key)->value : NULL;
}

static bool table_grow(struct table *table)
{
    struct table old = *table;
    size_t room = old.room ? 2 * old.room : 8;
    struct table_entry *entries = calloc(room, sizeof *entries);
    if (!entries)
        return false;
    *table = (struct table){entries, room, old.count};
    size_t cursor = 0;
    for (struct table_entry *entry; (entry = table_next(&old, &cursor));)
        *entry_for(table, entry->key) = *entry;
    free(old.entries);
    return true;
}

bool table_try_reserve(struct table *table, size_t count)
{
    while (2 * count > table->room)
        if (!table_grow(table))
            return false;
    return true;
}

void *table_add(struct table *table, uint64_t key, void *value)
{
    return memory_checked(table_try_add(table, key, value));
}

void *table_try_add(struct table *table, uint64_t key, void *value)
{
    if (!table_try_reserve(table, table->count + 1))
        return NULL;
    struct table_entry *entry = entry_for(table, key);
    if (!entry->value) {
        *entry = (struct table_entry){key, value};
        table->count++;
    }
    return entry->value;
}

void *table_remove(struct table *table, uint64_t key)
{
    void *value = table_find(table, key);
    if (!value)
        return NULL;
    size_t mask = table->room - 1, hole = (size_t)(entry_for(table, key) - table->entries);
    /* An entry behind the hole moves into it if its search would otherwise stop there. */
    for (size_t next = (hole + 1) & mask; table->entries[next].value; next = (next + 1) & mask) {
        if (((next - home_of(table, table->entries[next].key)) & mask) < ((next - hole) & mask))
            continue;
        table->entries[hole] = table->entries[next];
        hole = next;
    }
    table->entries[hole].value = NULL;
    table->count--;
    return value;
}

struct table_entry *table_next(const struct table *table, size_t *cursor)
{
    while (*cursor < table->room)
        if (table->entries[(*cursor)++].value)
            return &table->entries[*cursor - 1];
    return NULL;
}

void table_clear(struct table *table, void (*release)(void *))
{
    size_t cursor = 0;
    for (struct table_entry *entry; release && (entry = table_next(table, &cursor));)
        release(entry->value);
    free(table->entries);
    *table = (struct table){0};
}
