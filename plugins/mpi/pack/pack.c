#include "pack/pack.h"

void pack_open(bool serves_program)
{
    (void)serves_program;
}

void pack_close(void)
{
}
