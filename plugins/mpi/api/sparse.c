#include <stdlib.h>

#include "api/entry.h"
#include "base/memory.h"
#include "record/pairs.h"
#include "record/timing.h"
#include "schedule/channel.h"
#include "schedule/progress.h"

struct exchange {
    MPI_Comm comm;
    /* A rank that is through may start the next exchange while another still probes, so each has its own tag. */
    int tag, size;
    int sent_count, received_count, room;
    const splace_message *sent;
    splace_message *received;
    MPI_Request *requests;
};

static splace_message *message_add(struct exchange *exchange, int rank, int bytes)
{
    if (exchange->received_count == exchange->room) {
        exchange->room = 2 * exchange->room + 4;
        exchange->received = memory_resize(exchange->received, (size_t)exchange->room, sizeof *exchange->received);
    }
    splace_message *message = &exchange->received[exchange->received_count++];
    *message = (splace_message){rank, bytes, memory_resize(NULL, (size_t)bytes, 1)};
    return message;
}

static void message_receive(struct exchange *exchange, int rank, int bytes)
{
    PMPI_Recv(message_add(exchange, rank, bytes)->data, bytes, MPI_BYTE, rank, exchange->tag, exchange->comm,
              MPI_STATUS_IGNORE);
}

static void arrival_take(struct exchange *exchange)
{
    int has_arrived, bytes;
    MPI_Status status;
    progress_make();
    PMPI_Iprobe(MPI_ANY_SOURCE, exchange->tag, exchange->comm, &has_arrived, &status);
    if (!has_arrived)
        return;
    PMPI_Get_count(&status, MPI_BYTE, &bytes);
    message_receive(exchange, status.MPI_SOURCE, bytes);
}

/* A synchronous send finishes only once it is being received, so when all ranks' have, nothing is left to come. */
static void nbx_receive(struct exchange *exchange)
{
    MPI_Request barrier;
    for (int finished = 0, is_done = false; finished < exchange->sent_count; finished += is_done) {
        arrival_take(exchange);
        PMPI_Test(&exchange->requests[finished], &is_done, MPI_STATUS_IGNORE);
    }
    PMPI_Ibarrier(exchange->comm, &barrier);
    for (int is_done = false; !is_done; PMPI_Test(&barrier, &is_done, MPI_STATUS_IGNORE))
        arrival_take(exchange);
}

static void pcx_receive(struct exchange *exchange)
{
    int senders, *marks = memory_zeroed((size_t)exchange->size, sizeof *marks);
    for (int index = 0; index < exchange->sent_count; index++)
        marks[exchange->sent[index].rank] = 1;
    PMPI_Reduce_scatter_block(marks, &senders, 1, MPI_INT, MPI_SUM, exchange->comm);
    free(marks);
    while (exchange->received_count < senders)
        arrival_take(exchange);
}

static void pex_receive(struct exchange *exchange)
{
    /* One more than the length, so that an empty message differs from none. */
    unsigned *lengths = memory_zeroed((size_t)exchange->size, sizeof *lengths);
    for (int index = 0; index < exchange->sent_count; index++)
        lengths[exchange->sent[index].rank] = (unsigned)exchange->sent[index].bytes + 1;
    PMPI_Alltoall(MPI_IN_PLACE, 1, MPI_UNSIGNED, lengths, 1, MPI_UNSIGNED, exchange->comm);
    for (int rank = 0; rank < exchange->size; rank++)
        if (lengths[rank] > 0)
            message_receive(exchange, rank, (int)(lengths[rank] - 1));
    free(lengths);
}

static int message_compare(const void *a, const void *b)
{
    return ((const splace_message *)a)->rank - ((const splace_message *)b)->rank;
}

static bool are_sound(int count, const splace_message *sent, int size)
{
    struct table seen = {0};
    int index = 0;
    while (index < count && sent[index].rank >= 0 && sent[index].rank < size && sent[index].bytes >= 0 &&
           table_add(&seen, (uint64_t)sent[index].rank, (void *)&sent[index]) == &sent[index])
        index++;
    table_clear(&seen, NULL);
    return index == count;
}

int splace_sparse_exchange(splace_sparse_method method, int sendcount, const splace_message sent[], int *recvcount,
                           splace_message **received, MPI_Comm comm)
{
    static void (*const methods[])(struct exchange *) = {nbx_receive, pcx_receive, pex_receive};
    int error = entry_check(&comm);
    if (error != MPI_SUCCESS)
        return error;
    int size = scope_of_comm(comm)->size;
    if ((unsigned)method >= LENGTH(methods) || !are_sound(sendcount, sent, size))
        return entry_fail(comm, MPI_ERR_ARG);
    struct timed_call timed = TIMED(timing_enter_comm(TIME_NEIGHBOUR, comm));
    struct exchange exchange = {channel_of(comm)->comm, entry_tag(comm), size, .sent_count = sendcount, .sent = sent};
    exchange.requests = memory_zeroed((size_t)sendcount, sizeof(MPI_Request));
    for (int index = 0; index < sendcount; index++) {
        (method == SPLACE_NBX ? PMPI_Issend : PMPI_Isend)(sent[index].data, sent[index].bytes, MPI_BYTE,
                                                          sent[index].rank, exchange.tag, exchange.comm,
                                                          &exchange.requests[index]);
        if (section_is_counting)
            record_send((struct call){.comm = comm}, BLOCKS(sent[index].data, sent[index].bytes, MPI_BYTE),
                        sent[index].rank);
    }
    methods[method](&exchange);
    for (int index = 0; index < sendcount; index++)
        progress_wait(&exchange.requests[index], MPI_STATUS_IGNORE);
    timing_leave(timed);
    free(exchange.requests);
    if (exchange.received)
        qsort(exchange.received, (size_t)exchange.received_count, sizeof *exchange.received, message_compare);
    *recvcount = exchange.received_count;
    *received = exchange.received;
    return MPI_SUCCESS;
}

void splace_messages_free(int count, splace_message *messages)
{
    for (int index = 0; index < count; index++)
        free(messages[index].data);
    free(messages);
}
