/* MPI gives the program's callbacks the communicator that it knows, which for a renumbered world is not MPI_COMM_WORLD.
 * These take the place of MPI's own calls, and put a function of ours in front that mends that.
 */
#ifndef SPLACE_CALLBACKS_H
#define SPLACE_CALLBACKS_H

#include <mpi.h>

/* For the wrappers, which alone know who has called. */
#define callbacks_create_keyval(...) callbacks_create_keyval_for(__builtin_return_address(0), __VA_ARGS__)
#define callbacks_create_errhandler(...) callbacks_create_errhandler_for(__builtin_return_address(0), __VA_ARGS__)

int callbacks_create_keyval_for(const void *caller, MPI_Comm_copy_attr_function *copy,
                                MPI_Comm_delete_attr_function *drop, int *keyval, void *extra);
int callbacks_create_errhandler_for(const void *caller, MPI_Comm_errhandler_function *function,
                                    MPI_Errhandler *handler);

/* For when MPI has given this number to a new key. */
void callbacks_forget_keyval(int keyval);

/* Fortran that is opened late reads attributes past us, so the real world gets copies, which no callback hears of. */
int callbacks_set_attr(MPI_Comm comm, int keyval, void *value);
int callbacks_delete_attr(MPI_Comm comm, int keyval);

#endif
