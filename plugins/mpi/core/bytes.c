#include "core/bytes.h"

#include <limits.h>
#include <stdatomic.h>
#include <stddef.h>

enum { CHUNK = 1 << 30 };

/* Messages to ourselves. Copies take the even tags, and requests the odd ones. */
static MPI_Comm self;
static unsigned tags;
static atomic_uint copies, requests;

/* A count that fits an int, with the type that makes up for it. */
struct typed {
    int count;
    MPI_Datatype type, made;
};

void bytes_open(void)
{
    int *highest, is_set;
    PMPI_Comm_dup(MPI_COMM_SELF, &self);
    PMPI_Comm_get_attr(MPI_COMM_WORLD, MPI_TAG_UB, &highest, &is_set);
    tags = (unsigned)(is_set ? *highest : 32767) / 2;
}

void bytes_close(void)
{
    PMPI_Comm_free(&self);
}

static struct typed typed_of(MPI_Count count, MPI_Datatype type)
{
    if (count <= INT_MAX)
        return (struct typed){(int)count, type, MPI_DATATYPE_NULL};
    MPI_Aint lower, extent;
    MPI_Datatype parts[2] = {MPI_DATATYPE_NULL, type}, whole;
    PMPI_Type_get_extent(type, &lower, &extent);
    PMPI_Type_contiguous(CHUNK, type, &parts[0]);
    PMPI_Type_create_struct(2, (int[]){(int)(count / CHUNK), (int)(count % CHUNK)},
                            (MPI_Aint[]){0, (MPI_Aint)(count - count % CHUNK) * extent}, parts, &whole);
    PMPI_Type_commit(&whole);
    PMPI_Type_free(&parts[0]);
    return (struct typed){1, whole, whole};
}

static void typed_free(struct typed typed)
{
    if (typed.made != MPI_DATATYPE_NULL)
        PMPI_Type_free(&typed.made);
}

void bytes_isend_long(const void *address, uint64_t bytes, int peer, int tag, MPI_Comm comm, MPI_Request *request)
{
    struct typed typed = typed_of((MPI_Count)bytes, MPI_BYTE);
    PMPI_Isend(address, typed.count, typed.type, peer, tag, comm, request);
    typed_free(typed);
}

void bytes_irecv_long(void *address, uint64_t bytes, int peer, int tag, MPI_Comm comm, MPI_Request *request)
{
    struct typed typed = typed_of((MPI_Count)bytes, MPI_BYTE);
    PMPI_Irecv(address, typed.count, typed.type, peer, tag, comm, request);
    typed_free(typed);
}

static void self_copy(const void *from, struct typed sent, void *to, struct typed got)
{
    int tag = 2 * (int)(copies++ % tags);
    PMPI_Sendrecv(from, sent.count, sent.type, 0, tag, to, got.count, got.type, 0, tag, self, MPI_STATUS_IGNORE);
    typed_free(sent);
    typed_free(got);
}

void bytes_from_typed(void *address, uint64_t bytes, const void *buffer, MPI_Count count, MPI_Datatype type)
{
    self_copy(buffer, typed_of(count, type), address, typed_of((MPI_Count)bytes, MPI_PACKED));
}

void bytes_to_typed(const void *address, uint64_t bytes, void *buffer, MPI_Count count, MPI_Datatype type)
{
    self_copy(address, typed_of((MPI_Count)bytes, MPI_PACKED), buffer, typed_of(count, type));
}

void bytes_copy_typed(const void *from, void *to, MPI_Count count, MPI_Datatype type)
{
    self_copy(from, typed_of(count, type), to, typed_of(count, type));
}

int bytes_await(MPI_Request *request, int is_persistent)
{
    /* A persistent request may outlive any number of the others, so each kind has its own half of the tags. */
    static atomic_uint persistent_requests;
    unsigned number = is_persistent ? 2 * (persistent_requests++ % (tags / 2)) : 2 * (requests++ % (tags / 2)) + 1;
    int tag = 2 * (int)number + 1;
    (is_persistent ? PMPI_Recv_init : PMPI_Irecv)(NULL, 0, MPI_BYTE, 0, tag, self, request);
    return tag;
}

void bytes_signal(int number, bool is_truncated)
{
    static const char too_much;
    PMPI_Send(&too_much, is_truncated, MPI_BYTE, 0, number, self);
}
