/* Most short calls are made again and again with the very same arguments, and checking and binding those takes longer
 * than their messages do. So a communicator keeps a few such calls ready to run. That is each rank's own affair: a repeat
 * sends just what the long way would.
 */
#ifndef SPLACE_REPEATS_H
#define SPLACE_REPEATS_H

#include "schedule/service.h"

/* A call as the program made it. */
struct arguments {
    const struct blocks *sent, *got;
    int root;
    MPI_Op op;
    /* How many entries of each side's lists count in this rank. Only repeats_note reads them. */
    int sent_length, got_length;
};

/* Carries the call out and returns true, if it is one that is kept. */
bool repeats_serve(const struct call *call, const struct arguments *arguments);

/* For after a blocking call that "operation" has carried out, as it would any call with these arguments. */
void repeats_note(const struct request *request, const struct operation *operation);

void repeats_forget(MPI_Comm comm);

#endif
