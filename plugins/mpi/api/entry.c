#include "api/entry.h"

#include "core/runtime.h"
#include "core/scope.h"
#include "core/world.h"
#include "schedule/channel.h"

int entry_check(MPI_Comm *comm)
{
    *comm = world_translate(*comm);
    if (!runtime.is_running)
        return entry_fail(MPI_COMM_WORLD, MPI_ERR_OTHER);
    if (!comm_is_valid(*comm))
        return entry_fail(MPI_COMM_WORLD, MPI_ERR_COMM);
    return scope_of_comm(*comm)->is_inter ? entry_fail(*comm, MPI_ERR_COMM) : MPI_SUCCESS;
}

int entry_fail(MPI_Comm comm, int error)
{
    PMPI_Comm_call_errhandler(comm, error);
    return error;
}

int entry_tag(MPI_Comm comm)
{
    return channel_take_tags(channel_of(comm), 1, false);
}
