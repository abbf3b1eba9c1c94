#include "schedule/progress.h"

#include <stdlib.h>

#include "base/lock.h"
#include "base/table.h"
#include "core/bytes.h"
#include "schedule/operation.h"
#include "schedule/usage.h"

/* A call takes turns with only so many operations, or else a loop over all requests would cost their square. */
enum { LEAST_TURNS = 32 };

struct pending {
    struct operation *operation;
    int signal;
    bool is_persistent;
    /* The call's name, in the one rank that counts its starts. */
    const char *counted_as, *cause;
    struct pending *next;
};

/* A thread takes an operation out of the queue to advance it, so no other touches it meanwhile. */
static struct pending *first, **last = &first;
static atomic_int under_way, persistent_count;
static struct table persistent;

static void queue_put(struct pending *pending)
{
    pending->next = NULL;
    lock_take();
    *last = pending;
    last = &pending->next;
    lock_release();
}

static struct pending *queue_take(void)
{
    lock_take();
    struct pending *pending = first;
    if (pending && !(first = pending->next))
        last = &first;
    lock_release();
    return pending;
}

static void pending_free(struct pending *pending)
{
    if (pending)
        operation_free(pending->operation);
    free(pending);
}

bool progress_make_for(int requests)
{
    struct pending *pending;
    int most = requests > LEAST_TURNS ? requests : LEAST_TURNS;
    for (int turns = under_way < most ? under_way : most; turns > 0 && (pending = queue_take()); turns--) {
        if (!operation_advance(pending->operation, false)) {
            queue_put(pending);
            continue;
        }
        /* From the signal on, another thread may start a persistent request again or free it. */
        int signal = pending->signal, error = operation_error(pending->operation);
        MPI_Comm comm = pending->operation->channel->beside;
        if (!pending->is_persistent)
            pending_free(pending);
        bytes_signal(signal, error != MPI_SUCCESS);
        under_way--;
        /* MPI lets us fail a request only by truncation, so the handler is told the true cause. */
        if (error == MPI_ERR_NO_MEM && comm != MPI_COMM_NULL)
            PMPI_Comm_call_errhandler(comm, error);
    }
    return under_way > 0;
}

void progress_complete(struct operation *operation)
{
    operation_start(operation);
    while (!operation_advance(operation, under_way == 0 || !progress_make()))
        continue;
}

static void pending_start(struct pending *pending)
{
    operation_start(pending->operation);
    under_way++;
    queue_put(pending);
}

void progress_add(struct operation *operation, MPI_Request *request)
{
    struct pending *pending = memory_zeroed(1, sizeof *pending);
    *pending = (struct pending){.operation = operation, .signal = bytes_await(request, false)};
    pending_start(pending);
}

void progress_add_persistent(struct operation *operation, MPI_Request *request, const char *name, const char *cause)
{
    struct pending *pending = memory_zeroed(1, sizeof *pending);
    *pending = (struct pending){operation, bytes_await(request, true), true, name, cause, NULL};
    lock_take();
    table_add(&persistent, KEY_OF(*request), pending);
    lock_release();
    persistent_count++;
}

void progress_start(int count, const MPI_Request *requests)
{
    for (int index = 0; index < count && persistent_count > 0; index++) {
        lock_take();
        struct pending *pending = table_find(&persistent, KEY_OF(requests[index]));
        lock_release();
        if (pending && pending->counted_as)
            usage_count(pending->counted_as, pending->operation->data.schedule->name, pending->cause);
        if (pending)
            pending_start(pending);
    }
}

void progress_forget(const MPI_Request *request)
{
    if (persistent_count == 0 || !request)
        return;
    lock_take();
    struct pending *pending = table_remove(&persistent, KEY_OF(*request));
    lock_release();
    persistent_count -= pending != NULL;
    pending_free(pending);
}

int progress_wait(MPI_Request *request, MPI_Status *status)
{
    for (int is_done, result; progress_make();)
        if ((result = PMPI_Test(request, &is_done, status)) != MPI_SUCCESS || is_done)
            return result;
    return PMPI_Wait(request, status);
}

int progress_waitall(int count, MPI_Request requests[], MPI_Status *statuses)
{
    /* Looking ends no request, so the statuses and errors are all the library's. And MPICH 4.0 fails MPI_Testall on a
     * persistent collective.
     */
    for (int index = 0, is_done = true; requests && index < count; index += is_done) {
        if (!progress_make())
            break;
        if (PMPI_Request_get_status(requests[index], &is_done, MPI_STATUS_IGNORE) != MPI_SUCCESS)
            is_done = true;
    }
    return PMPI_Waitall(count, requests, statuses);
}

int progress_waitany(int count, MPI_Request requests[], int *index, MPI_Status *status)
{
    for (int is_done, result; progress_make_for(count);)
        if ((result = PMPI_Testany(count, requests, index, &is_done, status)) != MPI_SUCCESS || is_done)
            return result;
    return PMPI_Waitany(count, requests, index, status);
}

int progress_waitsome(int count, MPI_Request requests[], int *done, int indices[], MPI_Status *statuses)
{
    for (int result; progress_make_for(count);)
        if ((result = PMPI_Testsome(count, requests, done, indices, statuses)) != MPI_SUCCESS || *done != 0)
            return result;
    return PMPI_Waitsome(count, requests, done, indices, statuses);
}
