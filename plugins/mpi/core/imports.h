/* The functions that loaded ELF objects take from one another. */
#ifndef SPLACE_IMPORTS_H
#define SPLACE_IMPORTS_H

#include <stdbool.h>

typedef void (*any_function)(void);

struct import {
    /* The file name of the importing object, without its folder. It is empty for the program. */
    const char *object;
    const char *symbol;
    any_function *slot;
    bool is_read_only;
};

/* Visits the imports of every object but the one that holds this code. */
void imports_visit(void (*visit)(const struct import *import));

/* Makes the object call "function" instead. Returns false if its table cannot be written. */
bool import_redirect(const struct import *import, any_function function);

#endif
