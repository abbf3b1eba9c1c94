/* An error handler has no argument of its own, so each of the program's functions takes one of ours. */
#include "core/handlers.h"

#include <stdarg.h>
#include <stddef.h>

#include "base/lock.h"
#include "core/imports.h"
#include "core/world.h"

#define EIGHT(DO, high) DO(high##0) DO(high##1) DO(high##2) DO(high##3) DO(high##4) DO(high##5) DO(high##6) DO(high##7)
/* In octal. */
#define EACH_SLOT(DO)                                                                                                  \
    EIGHT(DO, 00) EIGHT(DO, 01) EIGHT(DO, 02) EIGHT(DO, 03) EIGHT(DO, 04) EIGHT(DO, 05) EIGHT(DO, 06) EIGHT(DO, 07)

enum { SLOTS = 64 };

static any_function programs[SLOTS];

/* Returns SLOTS if all are taken. */
static int slot_take(any_function function)
{
    int slot = 0;
    lock_take();
    while (slot < SLOTS && programs[slot] && programs[slot] != function)
        slot++;
    if (slot < SLOTS)
        programs[slot] = function;
    lock_release();
    return slot;
}

__attribute__((noinline)) static void c_call(int slot, MPI_Comm *comm, int *code, va_list rest)
{
    MPI_Comm known = world_as_known(*comm);
    MPI_Comm_errhandler_function *function = (MPI_Comm_errhandler_function *)programs[slot];
    /* Open MPI goes on with a message, and MPICH with nothing. */
#ifdef OPEN_MPI
    function(&known, code, va_arg(rest, const char *), NULL);
#else
    (void)rest;
    function(&known, code, NULL);
#endif
}

__attribute__((noinline)) static void fortran_call(int slot, MPI_Fint *comm, MPI_Fint *code)
{
    MPI_Fint known = world_as_fortran_knows(*comm);
    ((fortran_handler *)programs[slot])(&known, code);
}

#define DEFINE_HANDLERS(slot)                                                                                          \
    static void c_##slot(MPI_Comm *comm, int *code, ...)                                                               \
    {                                                                                                                  \
        va_list rest;                                                                                                  \
        va_start(rest, code);                                                                                          \
        c_call(slot, comm, code, rest);                                                                                \
        va_end(rest);                                                                                                  \
    }                                                                                                                  \
    static void fortran_##slot(MPI_Fint *comm, MPI_Fint *code)                                                         \
    {                                                                                                                  \
        fortran_call(slot, comm, code);                                                                                \
    }
#define NAME_HANDLERS(slot) {c_##slot, fortran_##slot},

EACH_SLOT(DEFINE_HANDLERS)

static const struct {
    MPI_Comm_errhandler_function *c;
    fortran_handler *fortran;
} OURS[SLOTS] = {EACH_SLOT(NAME_HANDLERS)};

MPI_Comm_errhandler_function *handler_for_c(MPI_Comm_errhandler_function *function)
{
    int slot = slot_take((any_function)function);
    return slot < SLOTS ? OURS[slot].c : function;
}

fortran_handler *handler_for_fortran(fortran_handler *function)
{
    int slot = slot_take((any_function)function);
    return slot < SLOTS ? OURS[slot].fortran : function;
}
