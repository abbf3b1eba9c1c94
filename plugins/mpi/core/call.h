#ifndef SPLACE_CALL_H
#define SPLACE_CALL_H

#include <mpi.h>

struct call {
    /* As the program called it, as in "MPI_Ibcast". */
    const char *name;
    MPI_Comm comm;
    /* Where the request goes. At most one is set, and neither for a blocking call. */
    MPI_Request *nonblocking, *persistent;
};

#endif
