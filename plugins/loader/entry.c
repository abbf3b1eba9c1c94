/* The loader is preloaded where a wrapper hides the program's MPI. It links no MPI and does nothing until a process
 * starts one. Then it loads the libsplace that was built for that very library, or stands aside.
 */
#include <dlfcn.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "choices.h"
#include "core/codes.h"
#include "lookup.h"
#include "redirect.h"
#include "report.h"

enum { NO_MPI_ERROR = 1 };

static const struct choice *choice_for(const char *library)
{
    for (const struct choice *choice = choices; choice->library; choice++)
        if (strcmp(choice->library, library) == 0)
            return choice;
    return NULL;
}

/* Returns libsplace's handle once it gets all calls of this MPI. Otherwise returns NULL, and has reported why. */
static void *libsplace_load(const struct link_map *mpi)
{
    char library[PATH_MAX];
    if (!realpath(mpi->l_name, library))
        return NULL;
    const char *tool = lookup_rival("MPI_Init", mpi);
    /* The program links it, or the wrapper preloads it. */
    if (tool && strncmp(tool, "libsplace", strlen("libsplace")) == 0)
        return NULL;
    const struct choice *choice = choice_for(library);
    if (!choice)
        report_library(library);
    if (tool)
        return report_unserved(library, CAUSE_OTHER_TOOL, tool);
    if (!choice || !choice->libsplace)
        return report_unserved(library, choice ? CAUSE_NO_COMPILER : CAUSE_NEW_MPI, NULL);
    void *libsplace = dlopen(choice->libsplace, RTLD_LAZY | RTLD_LOCAL);
    if (!libsplace)
        return report_unserved(library, CAUSE_NOT_LOADED, dlerror());
    if (!redirect_calls(mpi, libsplace, &tool))
        return report_unserved(library, tool ? CAUSE_OTHER_TOOL : CAUSE_NOT_LOADED, tool);
    return libsplace;
}

/* libsplace's function for "name", or the one that the caller would have reached without us. */
static void *function_for(const char *name, const void *caller)
{
    /* libsplace, or another tool, comes here again for the library's own function. */
    static bool has_chosen;
    /* A stand-in for MPI, as serial builds have, lacks the profiling names. */
    const struct link_map *mpi = has_chosen ? NULL : lookup_owner(lookup_function("PMPI_Init", caller));
    has_chosen |= mpi != NULL;
    void *libsplace = mpi ? libsplace_load(mpi) : NULL;
    void *function = libsplace ? dlsym(libsplace, name + (*name == 'P')) : lookup_function(name, caller);
    /* The program is not to find the errors of our searches. */
    dlerror();
    return function;
}

/* dlsym does not see a symbol with a hidden version, so a program that asks whether it has an MPI gets a true answer.
 * The dynamic linker still binds calls to it, as long as that version is the object's first. Where the user has named
 * an MPI there is no doubt, and a language such as Julia, which finds every function by dlsym, is served too.
 */
#ifdef MPI_IS_NAMED
#define VERSION "@@SPLACE_LOADER"
#else
#define VERSION "@SPLACE_LOADER"
#endif
#define ENTRY(name, parameters, ...)                                                                                   \
    __asm__(".symver loader_" #name ", " #name VERSION);                                                                \
    __attribute__((visibility("default"))) int loader_##name parameters                                                \
    {                                                                                                                  \
        int(*function) parameters = function_for(#name, __builtin_return_address(0));                                  \
        return function ? function(__VA_ARGS__) : NO_MPI_ERROR;                                                        \
    }

ENTRY(MPI_Init, (int *argc, char ***argv), argc, argv)
ENTRY(MPI_Init_thread, (int *argc, char ***argv, int required, int *provided), argc, argv, required, provided)
/* The Fortran bindings call these. */
ENTRY(PMPI_Init, (int *argc, char ***argv), argc, argv)
ENTRY(PMPI_Init_thread, (int *argc, char ***argv, int required, int *provided), argc, argv, required, provided)
