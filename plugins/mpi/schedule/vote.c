#include "schedule/vote.h"

#include "schedule/progress.h"

void vote_highest(const struct channel *channel, int64_t *values, int count)
{
    MPI_Request reduction;
    PMPI_Iallreduce(MPI_IN_PLACE, values, count, MPI_INT64_T, MPI_MAX, channel->comm, &reduction);
    progress_wait(&reduction, MPI_STATUS_IGNORE);
}

bool vote_all(const struct channel *channel, bool holds)
{
    int64_t fails = !holds;
    vote_highest(channel, &fails, 1);
    return !fails;
}
