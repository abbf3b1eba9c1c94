#include "pack/choice.h"

#include <stddef.h>
#include <stdint.h>

bool choice_is_open;

void choice_make(struct choice *choice, const void *buffer, MPI_Count count, MPI_Datatype type)
{
    *choice = (struct choice){.route = ROUTE_BASIC, .type = type};
    /* With no items the type need not be valid, so success would prove nothing about it. */
    if (!choice_is_open || count <= 0 || !(choice->copier = copier_find(type, &choice->route)))
        return;
    choice->bytes = copier_bytes(choice->copier, count);
    if (choice->bytes < 0)
        choice_decline(choice, ROUTE_TOO_LARGE);
    else if (choice->bytes == 0 || (!buffer && (intptr_t)copier_start(choice->copier, buffer) <= 0))
        choice_decline(choice, ROUTE_EMPTY);
    else if (copier_meets_device(choice->copier, buffer))
        choice_decline(choice, ROUTE_DEVICE);
}

void choice_decline(struct choice *choice, enum route route)
{
    if (!choice->copier)
        return;
    copier_release(choice->copier);
    choice->copier = NULL;
    choice->route = route;
}

int choice_settle(struct choice *choice, enum tally_subject subject, int result)
{
    copier_release(choice->copier);
    /* Only the library's success shows that a type is valid and committed. */
    if (result == MPI_SUCCESS)
        tally_add(subject, choice->route == ROUTE_FIRST_USE ? copier_expect(choice->type) : choice->route);
    return result;
}
