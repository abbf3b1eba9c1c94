/* Preloaded, it refuses libsplace all memory after a number of allocations. ALLOCATIONS has that number for each rank,
 * with blanks between them. MPI and the program get what they ask for.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

static long allowance(void)
{
    char *numbers = getenv("ALLOCATIONS");
    int rank = atoi(getenv("PMI_RANK") ? getenv("PMI_RANK") : getenv("OMPI_COMM_WORLD_RANK"));
    while (rank-- > 0)
        strtol(numbers, &numbers, 10);
    return atol(numbers);
}

static int is_refused(const void *caller)
{
    static atomic_long allocations;
    Dl_info object;
    if (!dladdr(caller, &object) || !strstr(object.dli_fname, "libsplace") || allocations++ < allowance())
        return 0;
    errno = ENOMEM;
    return 1;
}

void *calloc(size_t count, size_t size)
{
    static void *(*real)(size_t, size_t);
    if (!real)
        real = (void *(*)(size_t, size_t))dlsym(RTLD_NEXT, "calloc");
    return is_refused(__builtin_return_address(0)) ? NULL : real(count, size);
}

void *realloc(void *memory, size_t size)
{
    static void *(*real)(void *, size_t);
    if (!real)
        real = (void *(*)(void *, size_t))dlsym(RTLD_NEXT, "realloc");
    return is_refused(__builtin_return_address(0)) ? NULL : real(memory, size);
}
