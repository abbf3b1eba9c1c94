#include "lookup.h"

#include <dlfcn.h>
#include <string.h>

const struct link_map *lookup_owner(const void *address)
{
    Dl_info info;
    void *owner;
    return address && dladdr1(address, &info, &owner, RTLD_DL_LINKMAP) ? owner : NULL;
}

static const struct link_map *loader(void)
{
    return lookup_owner((const void *)loader);
}

/* Searches the object and all that it links. */
static void *function_under(const struct link_map *object, const char *name)
{
    void *handle = object && *object->l_name ? dlopen(object->l_name, RTLD_LAZY | RTLD_NOLOAD) : NULL;
    if (!handle)
        return NULL;
    void *function = dlsym(handle, name);
    dlclose(handle);
    return function;
}

void *lookup_function(const char *name, const void *caller)
{
    void *function = dlsym(RTLD_NEXT, name);
    /* Python opens a module so that only the module sees its libraries. */
    if (!function)
        function = function_under(lookup_owner(caller), name);
    /* After a tail call the return address is not the caller's. */
    const struct link_map *object = function ? NULL : loader()->l_next;
    for (; object && !function; object = object->l_next)
        function = function_under(object, name);
    return function;
}

const char *lookup_rival(const char *name, const struct link_map *mpi)
{
    Dl_info info;
    void *entry, *first = dlsym(RTLD_DEFAULT, name);
    if (lookup_owner(first) == loader())
        first = dlsym(RTLD_NEXT, name);
    if (!first || first == function_under(mpi, name) || !dladdr1(first, &info, &entry, RTLD_DL_SYMENT))
        return NULL;
    /* A program at a fixed address has a stub for each imported function whose address it takes. */
    if (entry && ((const Elf64_Sym *)entry)->st_shndx == SHN_UNDEF)
        return NULL;
    const char *slash = strrchr(info.dli_fname, '/');
    return slash ? slash + 1 : info.dli_fname;
}
