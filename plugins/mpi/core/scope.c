/* Scopes are found by handle in our own tables, which is quicker than MPI's attributes. An attribute only tells us when
 * the handle dies, before MPI can hand it out again.
 */
#include "core/scope.h"

#include <stdlib.h>

#include "base/lock.h"
#include "base/memory.h"

static struct table comms, windows;
static int comm_keyval, window_keyval;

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

/* Returns the scope that counts, which is another thread's if that was quicker. */
static struct scope *scope_add(struct table *table, uint64_t key, struct scope *scope)
{
    PMPI_Group_size(scope->peers, &scope->size);
    lock_take();
    struct scope *winner = table_add(table, key, scope);
    lock_release();
    return winner;
}

static int scope_drop(struct table *table, uint64_t key)
{
    lock_take();
    struct scope *scope = table_remove(table, key);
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
    table_clear(&comms, scope_free);
    table_clear(&windows, scope_free);
}

struct scope *scope_of_comm(MPI_Comm comm)
{
    struct scope *known = scope_find(&comms, KEY_OF(comm));
    if (known)
        return known;
    int is_inter = 0;
    struct scope *scope = memory_zeroed(1, sizeof *scope);
    PMPI_Comm_test_inter(comm, &is_inter);
    scope->is_inter = is_inter;
    (is_inter ? PMPI_Comm_remote_group : PMPI_Comm_group)(comm, &scope->peers);
    PMPI_Comm_rank(comm, &scope->rank);
    if ((known = scope_add(&comms, KEY_OF(comm), scope)) == scope)
        PMPI_Comm_set_attr(comm, comm_keyval, scope);
    else
        scope_free(scope);
    return known;
}

struct scope *scope_of_window(MPI_Win window)
{
    struct scope *known = scope_find(&windows, KEY_OF(window));
    if (known)
        return known;
    struct scope *scope = memory_zeroed(1, sizeof *scope);
    PMPI_Win_get_group(window, &scope->peers);
    if ((known = scope_add(&windows, KEY_OF(window), scope)) == scope)
        PMPI_Win_set_attr(window, window_keyval, scope);
    else
        scope_free(scope);
    return known;
}

const struct neighbours *scope_neighbours(MPI_Comm comm)
{
    struct scope_part *part = &scope_of_comm(comm)->parts[SCOPE_NEIGHBOURS];
    if (!part->value)
        *part = (struct scope_part){neighbours_query(comm), neighbours_free};
    return part->value;
}
