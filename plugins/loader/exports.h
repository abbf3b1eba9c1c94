/* The table in which the dynamic linker looks up what a loaded object defines. */
#ifndef SPLACE_EXPORTS_H
#define SPLACE_EXPORTS_H

#include <link.h>
#include <stdbool.h>

struct exports {
    Elf64_Sym *symbols;
    size_t count;
    const char *names;
    /* Of the table's pages, as they were loaded. */
    int protection;
};

/* The count is 0 if the table cannot be found. */
struct exports exports_of(const struct link_map *object);

/* Returns false if the system refuses. */
bool exports_allow_writing(const struct exports *exports, bool is_allowed);

#endif
