#include "core/linkage.h"

#include <dlfcn.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "core/fortran.h"

static const char *const FORTRAN_BINDINGS[] = {"libmpi_mpifh.", "libmpi_usempi", "libmpifort", "libmpichfort",
                                               "libfmpich"};
static const char *const MPI_ITSELF[] = {"libmpi.", "libmpich.", "libmpichcxx", "libmpicxx", "libmpi_cxx", "libmca_",
                                         "mca_", "libsplace"};

static struct bypass bypass;

static bool starts_with_any(const char *name, const char *const *prefixes, size_t count)
{
    for (size_t index = 0; index < count; index++)
        if (strncmp(name, prefixes[index], strlen(prefixes[index])) == 0)
            return true;
    return false;
}

static int wrapper_compare(const void *name, const void *wrapper)
{
    return strcmp(name, ((const struct wrapper *)wrapper)->name);
}

static enum harm harm_of(const struct import *import)
{
    const struct wrapper *wrapper = NULL;
    if (strncmp(import->symbol, "PMPI", 4) == 0)
        wrapper = bsearch(import->symbol + 1, wrappers, wrapper_count, sizeof *wrappers, wrapper_compare);
    else if (strncasecmp(import->symbol, "MPI_", 4) != 0)
        return HARMS_NOTHING;
    if (starts_with_any(import->object, FORTRAN_BINDINGS, LENGTH(FORTRAN_BINDINGS)))
        return !wrapper || import_redirect(import, wrapper->function) ? HARMS_NOTHING : HARMS_ALL;
    if (starts_with_any(import->object, MPI_ITSELF, LENGTH(MPI_ITSELF)))
        return HARMS_NOTHING;
    return wrapper ? HARMS_ALL : fortran_redirect(import) ? HARMS_NOTHING : HARMS_RENUMBERING;
}

static void import_inspect(const struct import *import)
{
    enum harm harm = harm_of(import);
    if (harm <= bypass.harm)
        return;
    bypass.harm = harm;
    snprintf(bypass.symbol, sizeof bypass.symbol, "%s", import->symbol);
    snprintf(bypass.object, sizeof bypass.object, "%s", import->object);
}

bool linkage_is_mpi(const void *code)
{
    Dl_info info;
    if (!dladdr(code, &info) || !info.dli_fname)
        return false;
    const char *slash = strrchr(info.dli_fname, '/'), *object = slash ? slash + 1 : info.dli_fname;
    return starts_with_any(object, FORTRAN_BINDINGS, LENGTH(FORTRAN_BINDINGS)) ||
           starts_with_any(object, MPI_ITSELF, LENGTH(MPI_ITSELF));
}

const struct bypass *linkage_inspect(void)
{
    /* In SimGrid every rank is a copy of the program in one process, with the wrappers linked in. */
#ifndef SMPI_H
    fortran_prepare();
    imports_visit(import_inspect);
#else
    (void)import_inspect;
#endif
    return &bypass;
}

/* A Fortran program's MPI_Init is itself such a call. */
__attribute__((constructor)) static void linkage_prepare(void)
{
    linkage_inspect();
}
