/* The MPI_COMM_WORLD that the program sees. */
#ifndef SPLACE_WORLD_H
#define SPLACE_WORLD_H

#include <mpi.h>
#include <stdbool.h>

extern struct world {
    bool is_renumbered;
    MPI_Comm comm;
    MPI_Group group;
    int rank, size;
} world;

static inline MPI_Comm world_translate(MPI_Comm comm)
{
    return world.is_renumbered && comm == MPI_COMM_WORLD ? world.comm : comm;
}

/* Collective. Either all processes give the rank that they are to have, or all give -1. */
void world_open(int rank);
void world_close(void);

/* MPI_UNDEFINED for a process of another job. */
int world_rank_of(MPI_Group group, int rank);

/* Whether all its processes are of this job. Those of another may lack libsplace, and would not join our collectives.
 */
bool world_holds(MPI_Comm comm);

/* A session's group of all processes gets the order of the world that the program sees. */
void world_reorder_group(MPI_Group *group);

/* These take the place of MPI's own calls, whose business is partly with the real MPI_COMM_WORLD. */
int world_get_attr(MPI_Comm comm, int keyval, void *value, int *flag);
int world_set_errhandler(MPI_Comm comm, MPI_Errhandler handler);

#endif
