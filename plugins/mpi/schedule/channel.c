#include "schedule/channel.h"

#include <stdlib.h>

#include "base/memory.h"
#include "core/scope.h"

struct channel *channel_of(MPI_Comm comm)
{
    struct scope *scope = scope_of_comm(comm);
    struct channel *channel = scope->parts[SCOPE_CHANNEL].value;
    if (channel)
        return channel;
    int *highest, is_set;
    channel = memory_zeroed(1, sizeof *channel);
    /* Unlike a duplicate, this copies none of the program's attributes. */
    PMPI_Comm_create(comm, scope->peers, &channel->comm);
    PMPI_Comm_set_errhandler(channel->comm, MPI_ERRORS_ARE_FATAL);
    PMPI_Comm_get_attr(MPI_COMM_WORLD, MPI_TAG_UB, &highest, &is_set);
    channel->tags = (is_set ? *highest : 32767) / 2;
    scope->parts[SCOPE_CHANNEL] = (struct scope_part){channel_hold(channel), channel_release};
    return channel;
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
