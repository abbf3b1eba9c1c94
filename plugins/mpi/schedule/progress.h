/* Operations that go on after their call has returned. They advance whenever the program waits or tests. */
#ifndef SPLACE_PROGRESS_H
#define SPLACE_PROGRESS_H

#include <mpi.h>
#include <stdbool.h>

struct operation;

/* Advances some in turn without blocking, at least as many as the caller has requests. Returns whether any is still
 * under way.
 */
bool progress_make_for(int requests);

static inline bool progress_make(void)
{
    return progress_make_for(1);
}

/* Starts the operation and returns when it has finished. */
void progress_complete(struct operation *operation);

/* Both take the operation over. The first starts it now, and the second each time that the request is started.
 * Those starts are counted under "name" and "cause" unless the name is NULL.
 */
void progress_add(struct operation *operation, MPI_Request *request);
void progress_add_persistent(struct operation *operation, MPI_Request *request, const char *name, const char *cause);

/* For after MPI has started the requests, and before it frees one. */
void progress_start(int count, const MPI_Request *requests);
void progress_forget(const MPI_Request *request);

/* These take the place of MPI's own calls. */
int progress_wait(MPI_Request *request, MPI_Status *status);
int progress_waitall(int count, MPI_Request requests[], MPI_Status *statuses);
int progress_waitany(int count, MPI_Request requests[], int *index, MPI_Status *status);
int progress_waitsome(int count, MPI_Request requests[], int *done, int indices[], MPI_Status *statuses);

#endif
