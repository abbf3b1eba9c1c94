/* What all the topology constructors share. */
#ifndef SPLACE_MOVE_H
#define SPLACE_MOVE_H

#include <mpi.h>
#include <stdbool.h>

#include "base/text.h"

struct move {
    /* The topology as the library made it, and this process's rank there. */
    MPI_Comm comm;
    int rank, size;
    /* For the summary: the event if it keeps its order, and a grid's lengths or a graph's number of ranks. */
    const char *kept_event;
    struct text shape;
};

/* MPI_Cart_map and MPI_Graph_map may not communicate, so they cannot foretell our order. After one, no rank moves. */
void move_note_map(void);

/* The value of "reorder" for the library, which must not move ranks behind our back. */
int move_library_flag(int reorder);

/* Returns whether the ranks of "move->comm" may move. If not, the summary has been told why. */
bool move_is_allowed(struct move *move, int reorder);

void move_refuse(const struct move *move, const char *cause);

/* Collective. Frees the first topology, and gives its error handler to the one that takes its place. */
void move_replace(struct move *move, MPI_Comm *permuted, MPI_Comm replacement);

/* Collective. Returns the topology for the program. */
MPI_Comm move_finish(struct move *move, int reorder);

#endif
