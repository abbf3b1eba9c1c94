#include "api/entry.h"
#include "record/pairs.h"
#include "record/timing.h"
#include "schedule/channel.h"

int splace_cart_shift_exchange(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf, int recvcount,
                               MPI_Datatype recvtype, int direction, int disp, MPI_Comm comm)
{
    int source, target, error = entry_check(&comm);
    if (error != MPI_SUCCESS)
        return error;
    const struct neighbours *neighbours = scope_neighbours(comm);
    if (neighbours->kind != MPI_CART || direction < 0 || direction >= neighbours->out_count / 2)
        return entry_fail(comm, neighbours->kind == MPI_CART ? MPI_ERR_DIMS : MPI_ERR_TOPOLOGY);
    PMPI_Cart_shift(comm, direction, disp, &source, &target);
    struct timed_call timed = TIMED(timing_enter_comm(TIME_SENDRECV, comm));
    int tag = entry_tag(comm);
    MPI_Comm own = channel_of(comm)->comm;
    if (section_is_counting)
        record_send((struct call){.comm = comm},
                    sendbuf == MPI_IN_PLACE ? BLOCKS(recvbuf, recvcount, recvtype)
                                            : BLOCKS(sendbuf, sendcount, sendtype),
                    target);
    if (sendbuf == MPI_IN_PLACE)
        error = PMPI_Sendrecv_replace(recvbuf, recvcount, recvtype, target, tag, source, tag, own, MPI_STATUS_IGNORE);
    else
        error = PMPI_Sendrecv(sendbuf, sendcount, sendtype, target, tag, recvbuf, recvcount, recvtype, source, tag, own,
                              MPI_STATUS_IGNORE);
    timing_leave(timed);
    return error;
}
