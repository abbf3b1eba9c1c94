#include "pack/pack.h"

#include "pack/choice.h"

void pack_open(bool serves_program)
{
    copiers_open();
    choice_is_open = serves_program;
}

void pack_close(void)
{
    if (choice_is_open)
        tally_report();
    choice_is_open = false;
    parcels_close();
    copiers_close();
}
