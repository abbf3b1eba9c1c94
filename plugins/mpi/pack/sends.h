/* These take the place of MPI's sends. They send a packed copy as MPI_PACKED, which matches any receive. */
#ifndef SPLACE_SENDS_H
#define SPLACE_SENDS_H

#include <mpi.h>

__typeof__(PMPI_Send) pack_Send, pack_Bsend, pack_Ssend, pack_Rsend;
__typeof__(PMPI_Isend) pack_Isend, pack_Ibsend, pack_Issend, pack_Irsend;
__typeof__(PMPI_Sendrecv) pack_Sendrecv;
#if MPI_VERSION >= 4
__typeof__(PMPI_Send_c) pack_Send_c, pack_Bsend_c, pack_Ssend_c, pack_Rsend_c;
__typeof__(PMPI_Isend_c) pack_Isend_c, pack_Ibsend_c, pack_Issend_c, pack_Irsend_c;
__typeof__(PMPI_Sendrecv_c) pack_Sendrecv_c;
#endif

/* Counts a send of another form, which the library has accepted. */
void send_leave(MPI_Count count, MPI_Datatype type);

#endif
