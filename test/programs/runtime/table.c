/* Plays seeded random changes on the hash table and on a plain array, and fails if they ever differ. */
#include <stdlib.h>

#include "base/table.h"

enum { KEYS = 300, STEPS = 200000 };

int main(void)
{
    static char values[KEYS], present[KEYS];
    struct table table = {0};
    srand(1);
    for (int step = 0; step < STEPS; step++) {
        int key = rand() % KEYS, adds = rand() % 2;
        uint64_t handle = (uint64_t)key << (key % 2 ? 40 : 4);
        if (table_find(&table, handle) != (present[key] ? &values[key] : NULL))
            return 1;
        if (adds)
            table_add(&table, handle, &values[key]);
        else
            table_remove(&table, handle);
        present[key] = (char)adds;
    }
    table_clear(&table, NULL);
    return 0;
}
