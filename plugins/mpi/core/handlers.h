/* Error handlers that are passed MPI_COMM_WORLD for a renumbered world. Each of these returns a function for MPI, which
 * calls the program's. Beyond 64 different functions it returns the program's own.
 */
#ifndef SPLACE_HANDLERS_H
#define SPLACE_HANDLERS_H

#include <mpi.h>

typedef void fortran_handler(MPI_Fint *comm, MPI_Fint *code);

MPI_Comm_errhandler_function *handler_for_c(MPI_Comm_errhandler_function *function);
fortran_handler *handler_for_fortran(fortran_handler *function);

#endif
