/* The packer's start and end, and the calls of the program that it serves. */
#ifndef SPLACE_PACK_H
#define SPLACE_PACK_H

#include <stdbool.h>

#include "pack/calls.h"
#include "pack/parcels.h"
#include "pack/sends.h"

/* "serves_program" applies the packer to the program's own calls too. Ranks may differ in it. */
void pack_open(bool serves_program);
void pack_close(void);

#endif
