/* Scopes are found by handle in our own tables, which is quicker than MPI's attributes. An attribute only tells us when
 * the handle dies, before MPI can hand it out again.
 */
#include "core/scope.h"

#include <errno.h>
#include <stdlib.h>

#include "base/lock.h"
#include "base/memory.h"

static struct table comms, windows;
static int comm_keyval, window_keyval;
struct latest_scope latest_scope;

static void scope_free(void *memory)
{
    struct scope *scope = memory;
    if (!scope)
        return;
    PMPI_Group_free(&scope->peers);
    table_clear(&scope->counters, NULL);
    for (struct scope_part *part = scope->parts; part < scope->parts + SCOPE_PARTS; part++)
        if (part->value)
            part->release(part->value);
    free(scope);
}

static struct scope *scope_find(const struct table *table, uint64_t key)
{
    lock_take();
    struct scope *scope = table_find(table, key);
    lock_release();
    return scope;
}

/* Returns the scope that counts, which is another thread's if that was quicker, or NULL without memory. */
static struct scope *scope_add(struct table *table, uint64_t key, struct scope *scope)
{
    PMPI_Group_size(scope->peers, &scope->size);
    lock_take();
    struct scope *winner = table_try_add(table, key, scope);
    lock_release();
    return winner;
}

static int scope_drop(struct table *table, uint64_t key)
{
    lock_take();
    struct scope *scope = table_remove(table, key);
    latest_scope.scope = NULL;
    lock_release();
    scope_free(scope);
    return MPI_SUCCESS;
}

static int comm_delete(MPI_Comm comm, int keyval, void *value, void *extra)
{
    (void)keyval, (void)value, (void)extra;
    return scope_drop(&comms, KEY_OF(comm));
}

static int window_delete(MPI_Win window, int keyval, void *value, void *extra)
{
    (void)keyval, (void)value, (void)extra;
    return scope_drop(&windows, KEY_OF(window));
}

void scopes_open(void)
{
    PMPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, comm_delete, &comm_keyval, NULL);
    PMPI_Win_create_keyval(MPI_WIN_NULL_COPY_FN, window_delete, &window_keyval, NULL);
}

void scopes_close(void)
{
    latest_scope.scope = NULL;
    table_clear(&comms, scope_free);
    table_clear(&windows, scope_free);
}

static struct scope *scope_refuse(int error)
{
    errno = error;
    return NULL;
}

static struct scope *comm_scope_create(MPI_Comm comm)
{
    int is_inter = 0;
    if (comm == MPI_COMM_NULL || PMPI_Comm_test_inter(comm, &is_inter) != MPI_SUCCESS)
        return scope_refuse(EINVAL);
    struct scope *known, *scope = calloc(1, sizeof *scope);
    if (!scope)
        return scope_refuse(ENOMEM);
    scope->is_inter = is_inter;
    (is_inter ? PMPI_Comm_remote_group : PMPI_Comm_group)(comm, &scope->peers);
    PMPI_Comm_rank(comm, &scope->rank);
    if ((known = scope_add(&comms, KEY_OF(comm), scope)) == scope)
        PMPI_Comm_set_attr(comm, comm_keyval, scope);
    else
        scope_free(scope);
    return known ? known : scope_refuse(ENOMEM);
}

struct scope *scope_try_comm(MPI_Comm comm)
{
    lock_take();
    struct scope *scope = scope_if_latest(comm);
    if (!scope)
        latest_scope = (struct latest_scope){comm, scope = table_find(&comms, KEY_OF(comm))};
    lock_release();
    return scope ? scope : comm_scope_create(comm);
}

struct scope *scope_of_comm(MPI_Comm comm)
{
    return memory_checked(scope_try_comm(comm));
}

struct scope *scope_try_window(MPI_Win window)
{
    struct scope *known = scope_find(&windows, KEY_OF(window));
    if (known)
        return known;
    MPI_Group peers;
    if (window == MPI_WIN_NULL || PMPI_Win_get_group(window, &peers) != MPI_SUCCESS)
        return scope_refuse(EINVAL);
    struct scope *scope = calloc(1, sizeof *scope);
    if (!scope) {
        PMPI_Group_free(&peers);
        return scope_refuse(ENOMEM);
    }
    scope->peers = peers;
    PMPI_Group_rank(scope->peers, &scope->rank);
    if ((known = scope_add(&windows, KEY_OF(window), scope)) == scope)
        PMPI_Win_set_attr(window, window_keyval, scope);
    else
        scope_free(scope);
    return known ? known : scope_refuse(ENOMEM);
}

const struct neighbours *scope_try_neighbours(MPI_Comm comm)
{
    struct scope *scope = scope_try_comm(comm);
    if (!scope)
        return NULL;
    struct scope_part *part = &scope->parts[SCOPE_NEIGHBOURS];
    if (!part->value)
        *part = (struct scope_part){neighbours_query(comm), neighbours_free};
    return part->value;
}

const struct neighbours *scope_neighbours(MPI_Comm comm)
{
    return memory_checked((void *)scope_try_neighbours(comm));
}
