/* The packed copies of nonblocking sends, each kept until its request is complete. */
#ifndef SPLACE_PARCELS_H
#define SPLACE_PARCELS_H

#include <mpi.h>

/* Takes over "copy", which is for free. */
void parcel_keep(void *copy, MPI_Request request);

void parcels_close(void);

/* These take the place of every call that can end a request. */
__typeof__(PMPI_Wait) pack_Wait;
__typeof__(PMPI_Waitall) pack_Waitall;
__typeof__(PMPI_Waitany) pack_Waitany;
__typeof__(PMPI_Waitsome) pack_Waitsome;
__typeof__(PMPI_Test) pack_Test;
__typeof__(PMPI_Testall) pack_Testall;
__typeof__(PMPI_Testany) pack_Testany;
__typeof__(PMPI_Testsome) pack_Testsome;
__typeof__(PMPI_Request_free) pack_Request_free;

#endif
