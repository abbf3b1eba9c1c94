#include "pack/sends.h"

#include <stdlib.h>

#include "pack/choice.h"
#include "pack/contents.h"
#include "pack/parcels.h"

/* The library packs a large message in parts, in constant memory, while the first are under way. */
enum { LARGEST_COPY = 4 << 20 };

/* What the library is given to send: the program's own arguments, or "copy". */
struct message {
    const void *buffer;
    MPI_Count count;
    MPI_Datatype type;
    void *copy;
    /* Holds the copy of a nonblocking send. */
    struct parcel *parcel;
    struct choice choice;
};

static struct message message_prepare(const void *buffer, MPI_Count count, MPI_Datatype type, int peer,
                                      bool is_blocking)
{
    struct choice choice;
    choice_make(&choice, buffer, peer == MPI_PROC_NULL ? 0 : count, type);
    if (choice.copier && copier_is_run(choice.copier, count))
        choice_decline(&choice, ROUTE_ONE_RUN);
    if (choice.bytes > LARGEST_COPY)
        choice_decline(&choice, ROUTE_TOO_LARGE);
    void *copy = choice.copier ? malloc((size_t)choice.bytes) : NULL;
    struct parcel *parcel = copy && !is_blocking ? parcel_create(copy) : NULL;
    if (!(is_blocking ? copy : parcel)) {
        free(copy);
        choice_decline(&choice, ROUTE_NO_MEMORY);
        return (struct message){buffer, count, type, NULL, NULL, choice};
    }
    copier_pack(choice.copier, copy, buffer, count);
    return (struct message){copy, choice.bytes, MPI_PACKED, copy, parcel, choice};
}

/* "request" is NULL after a blocking call. */
static int message_settle(struct message *message, const MPI_Request *request, int result)
{
    if (message->parcel && result == MPI_SUCCESS)
        parcel_keep(message->parcel, *request);
    else if (message->parcel)
        parcel_free(message->parcel);
    else
        free(message->copy);
    return choice_settle(&message->choice, TALLY_SEND, result);
}

#define LIST(...) __VA_ARGS__
#define SEND_DEFINE(name, number, parameters, arguments, request)                                                      \
    int pack_##name(const void *buffer, number count, MPI_Datatype type, int peer, int tag, LIST parameters)           \
    {                                                                                                                  \
        if (!choice_is_open)                                                                                           \
            return PMPI_##name(buffer, count, type, peer, tag, LIST arguments);                                        \
        struct message sent = message_prepare(buffer, count, type, peer, !request);                                    \
        return message_settle(&sent, request,                                                                          \
                              PMPI_##name(sent.buffer, (number)sent.count, sent.type, peer, tag, LIST arguments));     \
    }
#define MODE_DEFINE(blocking, nonblocking, number)                                                                     \
    SEND_DEFINE(blocking, number, (MPI_Comm comm), (comm), NULL)                                                       \
    SEND_DEFINE(nonblocking, number, (MPI_Comm comm, MPI_Request *request), (comm, request), request)
#define SENDS_DEFINE(suffix, number)                                                                                   \
    MODE_DEFINE(Send##suffix, Isend##suffix, number)                                                                   \
    MODE_DEFINE(Bsend##suffix, Ibsend##suffix, number)                                                                 \
    MODE_DEFINE(Ssend##suffix, Issend##suffix, number)                                                                 \
    MODE_DEFINE(Rsend##suffix, Irsend##suffix, number)                                                                 \
    SEND_DEFINE(Sendrecv##suffix, number,                                                                              \
                (void *got, number got_count, MPI_Datatype got_type, int source, int got_tag, MPI_Comm comm,           \
                 MPI_Status *status),                                                                                  \
                (got, got_count, got_type, source, got_tag, comm, status), NULL)

SENDS_DEFINE(, int)
#if MPI_VERSION >= 4
SENDS_DEFINE(_c, MPI_Count)
#endif

void send_leave(MPI_Count count, MPI_Datatype type)
{
    if (choice_is_open && count > 0 && !type_is_predefined(type))
        tally_add(TALLY_SEND, ROUTE_OTHER_SEND);
}
