#include "redirect.h"

#include <dlfcn.h>
#include <string.h>

#include "core/imports.h"
#include "exports.h"
#include "lookup.h"

static void *libsplace_handle, *mpi_handle;
static bool has_failed;

/* libsplace's function of this name, or NULL. A search under libsplace goes on into the MPI that it links. */
static void *wrapper_named(const char *name)
{
    if (strncmp(name, "MPI", 3) != 0)
        return NULL;
    void *own = dlsym(mpi_handle, name), *wrapper = dlsym(libsplace_handle, name);
    return own && wrapper != own ? wrapper : NULL;
}

/* An import that is not bound yet will find the wrapper among the library's exports. */
static void import_rebind(const struct import *import)
{
    void *wrapper = wrapper_named(import->symbol);
    if (wrapper && *import->slot == (any_function)dlsym(mpi_handle, import->symbol))
        has_failed |= !import_redirect(import, (any_function)wrapper);
}

static void *export_wrapper(const struct exports *exports, size_t index)
{
    const Elf64_Sym *symbol = &exports->symbols[index];
    bool is_function = symbol->st_shndx != SHN_UNDEF && ELF64_ST_TYPE(symbol->st_info) == STT_FUNC;
    return is_function ? wrapper_named(exports->names + symbol->st_name) : NULL;
}

bool redirect_calls(const struct link_map *mpi, void *libsplace, const char **tool)
{
    struct exports exports = exports_of(mpi);
    libsplace_handle = libsplace;
    mpi_handle = dlopen(mpi->l_name, RTLD_LAZY | RTLD_NOLOAD);
    *tool = NULL;
    if (!mpi_handle || exports.count == 0)
        return false;
    for (size_t index = 0; index < exports.count && !*tool; index++)
        if (export_wrapper(&exports, index))
            *tool = lookup_rival(exports.names + exports.symbols[index].st_name, mpi);
    if (*tool || !exports_allow_writing(&exports, true))
        return false;
    imports_visit(import_rebind);
    /* A module that is opened later must get the same renumbered world. The PMPI names have entries of their own. */
    for (size_t index = 0; index < exports.count && !has_failed; index++) {
        void *wrapper = export_wrapper(&exports, index);
        if (wrapper)
            exports.symbols[index].st_value = (Elf64_Addr)wrapper - mpi->l_addr;
    }
    exports_allow_writing(&exports, false);
    return !has_failed;
}
