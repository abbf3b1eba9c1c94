/* Fortran passes everything by reference, and a handle of mpi_f08 is one integer, so one function serves mpif.h, mpi
 * and mpi_f08, and both sizes of attribute. Only in mpi_f08 may the error be left out, which makes it NULL.
 */
#include "core/fortran.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/lock.h"
#include "base/memory.h"
#include "base/table.h"
#include "core/callbacks.h"
#include "core/handlers.h"
#include "core/world.h"

typedef void copy_function(MPI_Fint *comm, MPI_Fint *keyval, void *extra, void *value, void *copied, MPI_Fint *flag,
                           MPI_Fint *error);
typedef void drop_function(MPI_Fint *comm, MPI_Fint *keyval, void *value, void *extra, MPI_Fint *error);

struct key {
    copy_function *copy;
    drop_function *drop;
};

/* By keyval. A key outlives the call that frees it, so its entry goes only when MPI gives the number out again. */
static struct table keys;

static const struct key *key_of(MPI_Fint keyval)
{
    lock_take();
    const struct key *key = table_find(&keys, (uint64_t)keyval);
    lock_release();
    return key;
}

static void key_copy(MPI_Fint *comm, MPI_Fint *keyval, void *extra, void *value, void *copied, MPI_Fint *flag,
                     MPI_Fint *error)
{
    key_of(*keyval)->copy(&(MPI_Fint){world_as_fortran_knows(*comm)}, keyval, extra, value, copied, flag, error);
}

static void key_drop(MPI_Fint *comm, MPI_Fint *keyval, void *value, void *extra, MPI_Fint *error)
{
    key_of(*keyval)->drop(&(MPI_Fint){world_as_fortran_knows(*comm)}, keyval, value, extra, error);
}

static bool key_keep(int keyval, struct key functions)
{
    struct key *key = malloc(sizeof *key);
    if (!key)
        return false;
    *key = functions;
    lock_take();
    free(table_remove(&keys, (uint64_t)keyval));
    bool is_kept = table_try_add(&keys, (uint64_t)keyval, key);
    lock_release();
    if (!is_kept)
        free(key);
    return is_kept;
}

static void keyval_create(any_function theirs, copy_function *copy, drop_function *drop, MPI_Fint *keyval, void *extra,
                          MPI_Fint *error)
{
    void (*create)(copy_function *, drop_function *, MPI_Fint *, void *, MPI_Fint *) = (__typeof__(create))theirs;
    if (!world.is_renumbered || !copy || !drop) {
        create(copy, drop, keyval, extra, error);
        return;
    }
    MPI_Fint result = MPI_SUCCESS;
    create(key_copy, key_drop, keyval, extra, &result);
    if (result == MPI_SUCCESS && !key_keep((int)*keyval, (struct key){copy, drop})) {
        PMPI_Comm_free_keyval(&(int){(int)*keyval});
        create(copy, drop, keyval, extra, &result);
    }
    if (result == MPI_SUCCESS)
        callbacks_forget_keyval((int)*keyval);
    if (error)
        *error = result;
}

static void attribute_set(any_function theirs, MPI_Fint *comm, MPI_Fint *keyval, void *value, MPI_Fint *error)
{
    void (*set)(MPI_Fint *, MPI_Fint *, void *, MPI_Fint *) = (__typeof__(set))theirs;
    set(&(MPI_Fint){world_translate_fortran(*comm)}, keyval, value, error);
}

static void attribute_get(any_function theirs, MPI_Fint *comm, MPI_Fint *keyval, void *value, MPI_Fint *flag,
                          MPI_Fint *error)
{
    void (*get)(MPI_Fint *, MPI_Fint *, void *, MPI_Fint *, MPI_Fint *) = (__typeof__(get))theirs;
    MPI_Fint result = MPI_SUCCESS;
    get(&(MPI_Fint){world_translate_fortran(*comm)}, keyval, value, flag, &result);
    /* As in world_get_attr. MPICH, whose keys have other numbers in Fortran, answers for any communicator. */
    if (result == MPI_SUCCESS && world.is_renumbered && !*flag && world_is_predefined((int)*keyval))
        get(&(MPI_Fint){world.fortran_real}, keyval, value, flag, &result);
    if (error)
        *error = result;
}

static void handler_create(any_function theirs, fortran_handler *function, MPI_Fint *handler, MPI_Fint *error)
{
    void (*create)(fortran_handler *, MPI_Fint *, MPI_Fint *) = (__typeof__(create))theirs;
    create(world.is_renumbered && function ? handler_for_fortran(function) : function, handler, error);
}

#define TAKES_3 (void *a, void *b, void *c)
#define TAKES_4 (void *a, void *b, void *c, void *d)
#define TAKES_5 (void *a, void *b, void *c, void *d, void *e)
#define PASSES_3 a, b, c
#define PASSES_4 a, b, c, d
#define PASSES_5 a, b, c, d, e

/* The binding, our function and its number of arguments, and whether a renumbered world needs it. Reading past us finds
 * the copies of callbacks.h, and a key that is made past us only has its callbacks passed another handle.
 */
#define EACH_CALL(DO)                                                                                                  \
    DO(mpi_comm_create_keyval, keyval_create, 5, false)                                                                \
    DO(mpi_comm_create_keyval_f08, keyval_create, 5, false)                                                            \
    DO(mpi_keyval_create, keyval_create, 5, false)                                                                     \
    DO(mpi_comm_set_attr, attribute_set, 4, true)                                                                      \
    DO(mpi_comm_set_attr_f08, attribute_set, 4, true)                                                                  \
    DO(mpi_attr_put, attribute_set, 4, true)                                                                           \
    DO(mpi_comm_get_attr, attribute_get, 5, false)                                                                     \
    DO(mpi_comm_get_attr_f08, attribute_get, 5, false)                                                                 \
    DO(mpi_attr_get, attribute_get, 5, false)                                                                          \
    DO(mpi_comm_create_errhandler, handler_create, 3, true)                                                            \
    DO(mpi_comm_create_errhandler_f08, handler_create, 3, true)                                                        \
    DO(mpi_errhandler_create, handler_create, 3, true)
#define DEFINE_CALL(name, function, count, is_needed)                                                                  \
    static any_function their_##name;                                                                                  \
    static void our_##name TAKES_##count                                                                               \
    {                                                                                                                  \
        function(their_##name, PASSES_##count);                                                                        \
    }
#define LIST_CALL(name, function, count, is_needed) {#name "_", (any_function)our_##name, &their_##name, is_needed},

EACH_CALL(DEFINE_CALL)

static const struct binding {
    const char *symbol;
    any_function ours, *theirs;
    bool is_needed;
} BINDINGS[] = {EACH_CALL(LIST_CALL)};

void fortran_prepare(void)
{
    for (const struct binding *binding = BINDINGS; binding < BINDINGS + LENGTH(BINDINGS); binding++)
        if (!*binding->theirs)
            *binding->theirs = (any_function)dlsym(RTLD_DEFAULT, binding->symbol);
    /* The program must not find our failures there. */
    dlerror();
}

/* Compilers spell a name in one case, with up to two underscores after it. C's names have both cases. */
static bool is_spelling_of(const char *symbol, const struct binding *binding)
{
    size_t length = strlen(binding->symbol) - 1;
    return strncasecmp(symbol, binding->symbol, length) == 0 && !symbol[length + strspn(symbol + length, "_")] &&
           (symbol[0] == 'm' || !strpbrk(symbol, "abcdefghijklmnopqrstuvwxyz"));
}

bool fortran_redirect(const struct import *import)
{
    for (const struct binding *binding = BINDINGS; binding < BINDINGS + LENGTH(BINDINGS); binding++)
        if (is_spelling_of(import->symbol, binding))
            return (*binding->theirs && import_redirect(import, binding->ours)) || !binding->is_needed;
    return true;
}
