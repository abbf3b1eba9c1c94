#include "core/callbacks.h"

#include <stdarg.h>
#include <stdlib.h>

#include "base/lock.h"
#include "base/memory.h"
#include "base/table.h"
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

static MPI_Comm as_program_knows(MPI_Comm comm)
{
    return world.is_renumbered && comm == world.comm ? MPI_COMM_WORLD : comm;
}

static int key_copy(MPI_Comm comm, int keyval, void *state, void *value, void *copied, int *flag)
{
    const struct key *key = state;
    *flag = false;
    return key->copy ? key->copy(as_program_knows(comm), keyval, key->extra, value, copied, flag) : MPI_SUCCESS;
}

static int key_drop(MPI_Comm comm, int keyval, void *value, void *state)
{
    const struct key *key = state;
    return key->drop && comm != MPI_COMM_WORLD ? key->drop(as_program_knows(comm), keyval, value, key->extra)
                                               : MPI_SUCCESS;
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
    lock_take();
    free(table_remove(&keys, (uint64_t)*keyval));
    /* Without an entry the key still works, and only Fortran misses it. */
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

/* An error handler has no argument of its own, so each of the program's functions takes one of ours. */
#define EACH_HANDLER(DO) DO(0) DO(1) DO(2) DO(3) DO(4) DO(5) DO(6) DO(7)
#define DEFINE_HANDLER(number)                                                                                         \
    static void handler_##number(MPI_Comm *comm, int *code, ...)                                                       \
    {                                                                                                                  \
        va_list rest;                                                                                                  \
        va_start(rest, code);                                                                                          \
        handler_call(number, comm, code, rest);                                                                        \
        va_end(rest);                                                                                                  \
    }
#define NAME_HANDLER(number) handler_##number,
#define COUNT_HANDLER(number) +1

static MPI_Comm_errhandler_function *programs[0 EACH_HANDLER(COUNT_HANDLER)];

static void handler_call(int number, MPI_Comm *comm, int *code, va_list rest)
{
    MPI_Comm known = as_program_knows(*comm);
    /* Open MPI goes on with a message, and MPICH with nothing. */
#ifdef OPEN_MPI
    programs[number](&known, code, va_arg(rest, const char *), NULL);
#else
    (void)rest;
    programs[number](&known, code, NULL);
#endif
}

EACH_HANDLER(DEFINE_HANDLER)

int callbacks_create_errhandler_for(const void *caller, MPI_Comm_errhandler_function *function,
                                    MPI_Errhandler *handler)
{
    static MPI_Comm_errhandler_function *const ours[] = {EACH_HANDLER(NAME_HANDLER)};
    if (!function || !is_ours_to_mend(caller))
        return PMPI_Comm_create_errhandler(function, handler);
    size_t number = 0;
    lock_take();
    while (number < LENGTH(ours) && programs[number] && programs[number] != function)
        number++;
    if (number < LENGTH(ours))
        programs[number] = function;
    lock_release();
    return PMPI_Comm_create_errhandler(number < LENGTH(ours) ? ours[number] : function, handler);
}
