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
    /* While ranks may move, errors on "comm" come back to us, and this is the handler that the program is to find. */
    bool is_lenient;
    MPI_Errhandler handler;
};

static inline const char *move_shape(const struct move *move)
{
    return move->shape.has_failed ? "?" : move->shape.data;
}

/* MPI_Cart_map and MPI_Graph_map may not communicate, so they cannot foretell our order. After one, no rank moves. */
void move_note_map(void);

/* The value of "reorder" for the library, which must not move ranks behind our back. */
int move_library_flag(int reorder);

/* Returns whether the ranks of "move->comm" may move. If not, the summary has been told why. */
bool move_is_allowed(struct move *move, int reorder);

void move_refuse(const struct move *move, const char *cause);

/* Collective. Whether all ranks got the memory that they asked for. If not, the summary has been told. */
bool move_has_memory(const struct move *move, bool has_own);

/* Collective. Whether all ranks have made a communicator, which gave "result" here. If not, none keeps it, and the
 * summary has been told.
 */
bool move_has_made(const struct move *move, int result, MPI_Comm *made);

/* Collective. The processes in the order of the ranks that they give. Returns as move_has_made does. */
bool move_permute(const struct move *move, int rank, MPI_Comm *permuted);

/* Collective. Frees "permuted". If all ranks have made the replacement, it takes the place of the first topology. */
bool move_replace(struct move *move, MPI_Comm *permuted, int result, MPI_Comm *replacement);

/* Collective. Returns the topology for the program. */
MPI_Comm move_finish(struct move *move, int reorder);

#endif
