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
    /* Only if it is renumbered: Fortran's handles for "comm" and for the real MPI_COMM_WORLD. */
    MPI_Fint fortran_comm, fortran_real;
} world;

static inline MPI_Comm world_translate(MPI_Comm comm)
{
    return world.is_renumbered && comm == MPI_COMM_WORLD ? world.comm : comm;
}

/* The other way, for the program's callbacks. */
static inline MPI_Comm world_as_known(MPI_Comm comm)
{
    return world.is_renumbered && comm == world.comm ? MPI_COMM_WORLD : comm;
}

static inline MPI_Fint world_translate_fortran(MPI_Fint comm)
{
    return world.is_renumbered && comm == world.fortran_real ? world.fortran_comm : comm;
}

static inline MPI_Fint world_as_fortran_knows(MPI_Fint comm)
{
    return world.is_renumbered && comm == world.fortran_comm ? world.fortran_real : comm;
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

/* Whether this is a key of MPI's own, which only the real world may have. */
bool world_is_predefined(int keyval);

/* These take the place of MPI's own calls, whose business is partly with the real MPI_COMM_WORLD. */
int world_get_attr(MPI_Comm comm, int keyval, void *value, int *flag);
int world_set_errhandler(MPI_Comm comm, MPI_Errhandler handler);

#endif
