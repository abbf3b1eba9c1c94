#include "core/callbacks.h"

#include <stdlib.h>

#include "base/lock.h"
#include "base/table.h"
#include "core/handlers.h"
#include "core/linkage.h"
#include "core/world.h"

struct key {
    MPI_Comm_copy_attr_function *copy;
    MPI_Comm_delete_attr_function *drop;
    void *extra;
};

/* By keyval. A key outlives the call that frees it, so its entry goes only when MPI gives the number out again. */
static struct table keys;

/* The bindings for Fortran and C++ tell MPI afterwards to call the function in their own way, which would miss ours. */
static bool is_ours_to_mend(const void *caller)
{
    return world.is_renumbered && !linkage_is_mpi(caller);
}

static int key_copy(MPI_Comm comm, int keyval, void *state, void *value, void *copied, int *flag)
{
    const struct key *key = state;
    *flag = false;
    return key->copy ? key->copy(world_as_known(comm), keyval, key->extra, value, copied, flag) : MPI_SUCCESS;
}

static int key_drop(MPI_Comm comm, int keyval, void *value, void *state)
{
    const struct key *key = state;
    return key->drop && comm != MPI_COMM_WORLD ? key->drop(world_as_known(comm), keyval, value, key->extra)
                                               : MPI_SUCCESS;
}

void callbacks_forget_keyval(int keyval)
{
    lock_take();
    free(table_remove(&keys, (uint64_t)keyval));
    lock_release();
}

int callbacks_create_keyval_for(const void *caller, MPI_Comm_copy_attr_function *copy,
                                MPI_Comm_delete_attr_function *drop, int *keyval, void *extra)
{
    struct key *key = is_ours_to_mend(caller) ? malloc(sizeof *key) : NULL;
    if (key)
        *key = (struct key){copy, drop, extra};
    int result = key ? PMPI_Comm_create_keyval(key_copy, key_drop, keyval, key)
                     : PMPI_Comm_create_keyval(copy, drop, keyval, extra);
    if (result != MPI_SUCCESS) {
        free(key);
        return result;
    }
    callbacks_forget_keyval(*keyval);
    lock_take();
    /* Without an entry the key still works, and only has no copy on the real world. */
    if (key)
        table_try_add(&keys, (uint64_t)*keyval, key);
    lock_release();
    return result;
}

static bool is_mirrored(MPI_Comm comm, int keyval)
{
    if (!world.is_renumbered || comm != world.comm)
        return false;
    lock_take();
    bool is_known = table_find(&keys, (uint64_t)keyval) != NULL;
    lock_release();
    return is_known;
}

int callbacks_set_attr(MPI_Comm comm, int keyval, void *value)
{
    int result = PMPI_Comm_set_attr(comm, keyval, value);
    return result == MPI_SUCCESS && is_mirrored(comm, keyval) ? PMPI_Comm_set_attr(MPI_COMM_WORLD, keyval, value)
                                                              : result;
}

int callbacks_delete_attr(MPI_Comm comm, int keyval)
{
    void *value;
    int result = PMPI_Comm_delete_attr(comm, keyval), is_set = false;
    if (result == MPI_SUCCESS && is_mirrored(comm, keyval))
        PMPI_Comm_get_attr(MPI_COMM_WORLD, keyval, &value, &is_set);
    return is_set ? PMPI_Comm_delete_attr(MPI_COMM_WORLD, keyval) : result;
}

int callbacks_create_errhandler_for(const void *caller, MPI_Comm_errhandler_function *function,
                                    MPI_Errhandler *handler)
{
    bool is_mended = function && is_ours_to_mend(caller);
    return PMPI_Comm_create_errhandler(is_mended ? handler_for_c(function) : function, handler);
}
