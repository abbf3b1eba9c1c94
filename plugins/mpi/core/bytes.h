/* Moves bytes of any number, and in any memory that MPI can reach. */
#ifndef SPLACE_BYTES_H
#define SPLACE_BYTES_H

#include <limits.h>
#include <mpi.h>
#include <stdbool.h>
#include <stdint.h>

void bytes_open(void);
void bytes_close(void);

void bytes_isend_long(const void *address, uint64_t bytes, int peer, int tag, MPI_Comm comm, MPI_Request *request);
void bytes_irecv_long(void *address, uint64_t bytes, int peer, int tag, MPI_Comm comm, MPI_Request *request);

static inline void bytes_isend(const void *address, uint64_t bytes, int peer, int tag, MPI_Comm comm, MPI_Request *request)
{
    if (bytes <= INT_MAX)
        PMPI_Isend(address, (int)bytes, MPI_BYTE, peer, tag, comm, request);
    else
        bytes_isend_long(address, bytes, peer, tag, comm, request);
}

static inline void bytes_irecv(void *address, uint64_t bytes, int peer, int tag, MPI_Comm comm, MPI_Request *request)
{
    if (bytes <= INT_MAX)
        PMPI_Irecv(address, (int)bytes, MPI_BYTE, peer, tag, comm, request);
    else
        bytes_irecv_long(address, bytes, peer, tag, comm, request);
}

/* Copies through MPI, which also knows device memory. "bytes" is the size of the typed side. */
void bytes_from_typed(void *address, uint64_t bytes, const void *buffer, MPI_Count count, MPI_Datatype type);
void bytes_to_typed(const void *address, uint64_t bytes, void *buffer, MPI_Count count, MPI_Datatype type);
void bytes_copy_typed(const void *from, void *to, MPI_Count count, MPI_Datatype type);

/* A request for the program, which MPI itself completes once bytes_signal is called with the number returned. */
int bytes_await(MPI_Request *request, int is_persistent);
void bytes_signal(int number, bool is_truncated);

#endif
