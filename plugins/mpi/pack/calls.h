/* These take the place of MPI_Pack and MPI_Unpack. */
#ifndef SPLACE_PACK_CALLS_H
#define SPLACE_PACK_CALLS_H

#include <mpi.h>

__typeof__(PMPI_Pack) pack_Pack;
__typeof__(PMPI_Unpack) pack_Unpack;
#if MPI_VERSION >= 4
__typeof__(PMPI_Pack_c) pack_Pack_c;
__typeof__(PMPI_Unpack_c) pack_Unpack_c;
#endif

#endif
