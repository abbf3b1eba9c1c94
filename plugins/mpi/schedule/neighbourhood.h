/* Neighbourhood collectives. A schedule has its slots in the order of the peers' ranks, and the program in its own. */
#ifndef SPLACE_NEIGHBOURHOOD_H
#define SPLACE_NEIGHBOURHOOD_H

#include "core/neighbours.h"
#include "schedule/service.h"

struct neighbourhood {
    /* Sorted by rank, and without MPI_PROC_NULL. The lists of weights hold each edge's slot in the program's buffer. */
    struct neighbours *edges;
    /* By collective. */
    struct service services[2];
    /* The plan has schedules for it, but there was no communicator to run them on. */
    bool lacks_channel;
};

/* Does not communicate, and so has no planned schedules. */
struct neighbourhood *neighbourhood_create(const struct neighbours *neighbours);

/* Collective. Finds the plan's schedules for this graph on this communicator. */
void neighbourhood_look_up(struct neighbourhood *neighbourhood, MPI_Comm comm);

void neighbourhood_free(void *neighbourhood);

/* Fills in the slots of a request whose call and blocks are set, and its size if it "is_regular". */
void neighbourhood_describe(const struct neighbourhood *neighbourhood, enum collective collective, bool is_regular,
                            struct request *request);

/* An operation that sends one message along each edge, and belongs to the caller. Else as service_prepare. */
struct operation *neighbourhood_direct(const struct neighbourhood *neighbourhood, enum collective collective,
                                       const struct request *request, const char **cause);

/* Collective, for a communicator that has just been given a topology. */
void neighbourhood_attach(MPI_Comm comm);

/* Carries the call out and returns true, or returns false in all ranks to leave it to the library. */
bool neighbourhood_serve(struct call call, enum collective collective, bool is_regular, const struct blocks *sent,
                         const struct blocks *got);

#endif
