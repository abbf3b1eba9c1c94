#ifndef SPLACE_PACK_H
#define SPLACE_PACK_H

#include <stdbool.h>

/* "serves_program" applies the packer to the program's own calls too. */
void pack_open(bool serves_program);
void pack_close(void);

#endif
