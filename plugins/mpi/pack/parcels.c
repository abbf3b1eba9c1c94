/* The program holds the library's own request, so cancelling and statuses need nothing from us. A call that may end
 * requests first takes their parcels out of the table, since another thread may be given a handle once it is free.
 */
#include "pack/parcels.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "base/lock.h"
#include "base/table.h"
#include "schedule/progress.h"

enum { ORPHAN_TURNS = 3 };

struct parcel {
    void *copy;
    MPI_Request request;
    /* While it is out of the table: the request's position in the call, and the next parcel of a list. */
    int index;
    struct parcel *next;
};

static struct table parcels;
/* Those whose request the program has freed. We hold it back, as nothing else would tell us when the send is over. */
static struct parcel *orphans, **last_orphan = &orphans;
static atomic_int parcel_count;

struct parcel *parcel_create(void *copy)
{
    struct parcel *parcel = malloc(sizeof *parcel);
    if (!parcel)
        return NULL;
    *parcel = (struct parcel){.copy = copy};
    lock_take();
    bool has_room = table_try_reserve(&parcels, (size_t)parcel_count + 1);
    parcel_count += has_room;
    lock_release();
    if (has_room)
        return parcel;
    free(parcel);
    return NULL;
}

void parcel_free(struct parcel *parcel)
{
    if (!parcel)
        return;
    free(parcel->copy);
    free(parcel);
    parcel_count--;
}

static void parcel_file(struct parcel *parcel)
{
    lock_take();
    /* If the handle has one already, that send was completed past the wrappers. */
    struct parcel *stale = table_remove(&parcels, KEY_OF(parcel->request));
    table_add(&parcels, KEY_OF(parcel->request), parcel);
    lock_release();
    parcel_free(stale);
}

static void orphan_add(struct parcel *parcel)
{
    parcel->next = NULL;
    lock_take();
    *last_orphan = parcel;
    last_orphan = &parcel->next;
    lock_release();
}

static struct parcel *orphan_take(void)
{
    lock_take();
    struct parcel *parcel = orphans;
    if (parcel && !(orphans = parcel->next))
        last_orphan = &orphans;
    lock_release();
    return parcel;
}

/* A few in turn for each new parcel: enough to free them faster than they come, and not all, which would cost the square. */
static void orphans_test(void)
{
    struct parcel *parcel;
    for (int turn = 0; turn < ORPHAN_TURNS && (parcel = orphan_take()); turn++) {
        int is_done = 0;
        PMPI_Test(&parcel->request, &is_done, MPI_STATUS_IGNORE);
        (is_done ? parcel_free : orphan_add)(parcel);
    }
}

void parcel_keep(struct parcel *parcel, MPI_Request request)
{
    int is_done = 0;
    orphans_test();
    /* Sends that are complete at once may all share one handle, so they must stay out of the table. */
    PMPI_Request_get_status(request, &is_done, MPI_STATUS_IGNORE);
    parcel->request = request;
    (is_done ? parcel_free : parcel_file)(parcel);
}

void parcels_close(void)
{
    for (struct parcel *parcel; (parcel = orphan_take());) {
        int is_done = 0;
        PMPI_Test(&parcel->request, &is_done, MPI_STATUS_IGNORE);
        /* The library may read a copy until it has finished, so that one stays. */
        if (is_done)
            parcel_free(parcel);
        else
            PMPI_Request_free(&parcel->request);
    }
}

static struct parcel *parcels_take(int count, const MPI_Request *requests)
{
    if (parcel_count == 0 || !requests)
        return NULL;
    struct parcel *taken = NULL;
    lock_take();
    for (int index = 0; index < count; index++) {
        struct parcel *parcel = table_remove(&parcels, KEY_OF(requests[index]));
        if (parcel) {
            parcel->index = index;
            parcel->next = taken;
            taken = parcel;
        }
    }
    lock_release();
    return taken;
}

/* MPI nulls the requests that it has ended, also in a call that fails. */
static int parcels_settle(struct parcel *taken, const MPI_Request *requests, int result)
{
    for (struct parcel *next; taken; taken = next) {
        next = taken->next;
        (requests[taken->index] == MPI_REQUEST_NULL ? parcel_free : parcel_file)(taken);
    }
    return result;
}

int pack_Wait(MPI_Request *request, MPI_Status *status)
{
    struct parcel *taken = parcels_take(1, request);
    return parcels_settle(taken, request, progress_wait(request, status));
}

int pack_Waitall(int count, MPI_Request requests[], MPI_Status *statuses)
{
    struct parcel *taken = parcels_take(count, requests);
    return parcels_settle(taken, requests, progress_waitall(count, requests, statuses));
}

int pack_Waitany(int count, MPI_Request requests[], int *index, MPI_Status *status)
{
    struct parcel *taken = parcels_take(count, requests);
    return parcels_settle(taken, requests, progress_waitany(count, requests, index, status));
}

int pack_Waitsome(int count, MPI_Request requests[], int *done, int indices[], MPI_Status *statuses)
{
    struct parcel *taken = parcels_take(count, requests);
    return parcels_settle(taken, requests, progress_waitsome(count, requests, done, indices, statuses));
}

int pack_Test(MPI_Request *request, int *is_done, MPI_Status *status)
{
    struct parcel *taken = parcels_take(1, request);
    return parcels_settle(taken, request, PMPI_Test(request, is_done, status));
}

int pack_Testall(int count, MPI_Request requests[], int *is_done, MPI_Status *statuses)
{
    struct parcel *taken = parcels_take(count, requests);
    return parcels_settle(taken, requests, PMPI_Testall(count, requests, is_done, statuses));
}

int pack_Testany(int count, MPI_Request requests[], int *index, int *is_done, MPI_Status *status)
{
    struct parcel *taken = parcels_take(count, requests);
    return parcels_settle(taken, requests, PMPI_Testany(count, requests, index, is_done, status));
}

int pack_Testsome(int count, MPI_Request requests[], int *done, int indices[], MPI_Status *statuses)
{
    struct parcel *taken = parcels_take(count, requests);
    return parcels_settle(taken, requests, PMPI_Testsome(count, requests, done, indices, statuses));
}

int pack_Request_free(MPI_Request *request)
{
    struct parcel *parcel = parcels_take(1, request);
    if (!parcel)
        return PMPI_Request_free(request);
    *request = MPI_REQUEST_NULL;
    orphan_add(parcel);
    return MPI_SUCCESS;
}
