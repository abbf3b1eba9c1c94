#include "schedule/channel.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "core/agree.h"
#include "core/scope.h"

/* MPICH has about two thousand communicators for a process, and they are the program's. */
enum { MOST_CHANNELS = 32 };

static atomic_int channel_count;
_Thread_local enum returned_errors channel_returns;

static void error_handle(MPI_Comm *comm, int *code, ...)
{
    int class, length;
    char text[MPI_MAX_ERROR_STRING];
    (void)comm;
    PMPI_Error_class(*code, &class);
    bool is_truncation = class == MPI_ERR_TRUNCATE || class == MPI_ERR_IN_STATUS;
    if (channel_returns >= (is_truncation ? RETURNS_TRUNCATION : RETURNS_ANY_ERROR))
        return;
    PMPI_Error_string(*code, text, &length);
    fprintf(stderr, "splace: a message of a schedule failed: %s\n", text);
    PMPI_Abort(MPI_COMM_WORLD, class);
}

static void channel_detach(void *channel)
{
    ((struct channel *)channel)->beside = MPI_COMM_NULL;
    channel_release(channel);
}

static struct channel *channel_attach(struct scope *scope, MPI_Comm comm, MPI_Comm own)
{
    int *highest, is_set;
    MPI_Errhandler handler;
    struct channel *channel = memory_zeroed(1, sizeof *channel);
    channel->comm = own;
    channel->beside = comm;
    PMPI_Comm_create_errhandler(error_handle, &handler);
    PMPI_Comm_set_errhandler(own, handler);
    PMPI_Errhandler_free(&handler);
    PMPI_Comm_get_attr(MPI_COMM_WORLD, MPI_TAG_UB, &highest, &is_set);
    channel->tags = (is_set ? *highest : 32767) / 2;
    scope->parts[SCOPE_CHANNEL] = (struct scope_part){channel_hold(channel), channel_detach};
    channel_count++;
    return channel;
}

struct channel *channel_of(MPI_Comm comm)
{
    struct scope *scope = scope_of_comm(comm);
    if (scope->parts[SCOPE_CHANNEL].value)
        return scope->parts[SCOPE_CHANNEL].value;
    MPI_Comm own;
    /* Unlike a duplicate, this copies none of the program's attributes. */
    PMPI_Comm_create(comm, scope->peers, &own);
    return channel_attach(scope, comm, own);
}

bool channel_try(MPI_Comm comm)
{
    struct scope *scope = scope_of_comm(comm);
    if (scope->parts[SCOPE_CHANNEL].value)
        return true;
    if (!holds_in_all(channel_count < MOST_CHANNELS, comm))
        return false;
    MPI_Comm own;
    MPI_Errhandler programs;
    PMPI_Comm_get_errhandler(comm, &programs);
    PMPI_Comm_set_errhandler(comm, MPI_ERRORS_RETURN);
    bool is_made = PMPI_Comm_create(comm, scope->peers, &own) == MPI_SUCCESS;
    PMPI_Comm_set_errhandler(comm, programs);
    PMPI_Errhandler_free(&programs);
    if (holds_in_all(is_made, comm))
        return channel_attach(scope, comm, own) != NULL;
    if (is_made)
        PMPI_Comm_free(&own);
    return false;
}

bool hidden_communicator_take(void)
{
    if (channel_count++ < MOST_CHANNELS)
        return true;
    hidden_communicator_return();
    return false;
}

void hidden_communicator_return(void)
{
    channel_count--;
}

struct channel *channel_hold(struct channel *channel)
{
    channel->users++;
    return channel;
}

void channel_release(void *memory)
{
    struct channel *channel = memory;
    if (--channel->users > 0)
        return;
    PMPI_Comm_free(&channel->comm);
    channel_count--;
    free(channel);
}

int channel_take_tags(struct channel *channel, int count, bool is_lasting)
{
    int *next = is_lasting ? &channel->next_lasting_tag : &channel->next_tag;
    if (count > channel->tags - *next && !is_lasting)
        *next = 0;
    if (count > channel->tags - *next)
        return -1;
    *next += count;
    return *next - count + (is_lasting ? channel->tags : 0);
}
