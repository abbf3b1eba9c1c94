#include "core/world.h"

#include <stdlib.h>

#include "base/memory.h"

struct world world;

void world_open(int rank)
{
    world.comm = MPI_COMM_WORLD;
    if (rank >= 0) {
        PMPI_Comm_split(MPI_COMM_WORLD, 0, rank, &world.comm);
        PMPI_Comm_set_name(world.comm, "MPI_COMM_WORLD");
        world.is_renumbered = true;
#ifndef SMPI_H
        world.fortran_comm = PMPI_Comm_c2f(world.comm);
        world.fortran_real = PMPI_Comm_c2f(MPI_COMM_WORLD);
#endif
    }
    PMPI_Comm_group(world.comm, &world.group);
    PMPI_Comm_rank(world.comm, &world.rank);
    PMPI_Comm_size(world.comm, &world.size);
}

void world_close(void)
{
    /* Freeing runs the program's delete callbacks, which must still see the ranks that they know. */
    MPI_Comm renumbered = world.comm;
    if (world.is_renumbered)
        PMPI_Comm_free(&renumbered);
    world.is_renumbered = false;
    PMPI_Group_free(&world.group);
}

int world_rank_of(MPI_Group group, int rank)
{
    int translated = rank;
    if (group != world.group)
        PMPI_Group_translate_ranks(group, 1, &rank, world.group, &translated);
    return translated;
}

bool world_holds(MPI_Comm comm)
{
    MPI_Group group, strangers;
    int count = 0;
    PMPI_Comm_group(comm, &group);
    if (group != world.group) {
        PMPI_Group_difference(group, world.group, &strangers);
        PMPI_Group_size(strangers, &count);
        if (strangers != MPI_GROUP_EMPTY)
            PMPI_Group_free(&strangers);
    }
    PMPI_Group_free(&group);
    return count == 0;
}

void world_reorder_group(MPI_Group *group)
{
    int likeness = MPI_UNEQUAL;
    if (world.is_renumbered)
        PMPI_Group_compare(*group, world.group, &likeness);
    if (likeness != MPI_SIMILAR)
        return;
    int *ranks = memory_zeroed(2 * (size_t)world.size, sizeof *ranks), *order = ranks + world.size;
    for (int rank = 0; rank < world.size; rank++)
        ranks[rank] = rank;
    MPI_Group given = *group;
    PMPI_Group_translate_ranks(world.group, world.size, ranks, given, order);
    PMPI_Group_incl(given, world.size, order, group);
    PMPI_Group_free(&given);
    free(ranks);
}

bool world_is_predefined(int keyval)
{
    return keyval == MPI_TAG_UB || keyval == MPI_HOST || keyval == MPI_IO || keyval == MPI_WTIME_IS_GLOBAL ||
           keyval == MPI_APPNUM || keyval == MPI_UNIVERSE_SIZE || keyval == MPI_LASTUSEDCODE;
}

int world_get_attr(MPI_Comm comm, int keyval, void *value, int *flag)
{
    int result = PMPI_Comm_get_attr(comm, keyval, value, flag);
    /* A split leaves these behind, so the duplicates of our world lack them too. */
    if (result == MPI_SUCCESS && world.is_renumbered && !*flag && world_is_predefined(keyval))
        return PMPI_Comm_get_attr(MPI_COMM_WORLD, keyval, value, flag);
    return result;
}

int world_set_errhandler(MPI_Comm comm, MPI_Errhandler handler)
{
    int result = PMPI_Comm_set_errhandler(comm, handler);
    /* Errors that belong to no communicator go to the real world's handler. */
    if (result == MPI_SUCCESS && world.is_renumbered && comm == world.comm)
        return PMPI_Comm_set_errhandler(MPI_COMM_WORLD, handler);
    return result;
}
