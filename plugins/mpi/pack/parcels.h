/* The packed copies of nonblocking sends, each kept until its request is complete. */
#ifndef SPLACE_PARCELS_H
#define SPLACE_PARCELS_H

#include <mpi.h>

/* Takes all the memory that keeping "copy" needs, since a send that has begun cannot go back. It takes over "copy",
 * which is for free, unless it returns NULL because memory has run out.
 */
struct parcel *parcel_create(void *copy);

/* Each parcel goes to one of these: the first if its send has begun. */
void parcel_keep(struct parcel *parcel, MPI_Request request);
void parcel_free(struct parcel *parcel);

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
