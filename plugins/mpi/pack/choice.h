/* Whether a call of the program goes by a copy plan or by the library. */
#ifndef SPLACE_CHOICE_H
#define SPLACE_CHOICE_H

#include "pack/copier.h"

/* While it is false, every call goes by the library and none is counted. */
extern bool choice_is_open;

struct choice {
    enum route route;
    MPI_Datatype type;
    /* Both are set only for ROUTE_PLAN. */
    struct copier *copier;
    MPI_Count bytes;
};

/* Arguments that the library would refuse go to it, so that it raises the error. */
void choice_make(struct choice *choice, const void *buffer, MPI_Count count, MPI_Datatype type);

/* Gives up the plan, if there is one, for this reason. */
void choice_decline(struct choice *choice, enum route route);

/* Ends a call by either route, and returns its "result". */
int choice_settle(struct choice *choice, enum tally_subject subject, int result);

#endif
