/* Preloaded, it refuses libsplace all memory after a number of allocations. ALLOCATIONS has that number for each rank,
 * with blanks between them. Without it the program says which allocations to refuse, by allocations_refuse. Or LARGEST
 * has for each rank the size above which all are refused. MPI and the program get what they ask for.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

static atomic_long allocations, first_refused, refusals;

/* Refuses "count" allocations after the next "allowed". Returns whether any was refused since the last call. */
int allocations_refuse(long allowed, long count)
{
    int has_refused = refusals > 0 && allocations > first_refused;
    allocations = 0;
    first_refused = allowed;
    refusals = count;
    return has_refused;
}

static long allowance(char *numbers)
{
    int rank = atoi(getenv("PMI_RANK") ? getenv("PMI_RANK") : getenv("OMPI_COMM_WORLD_RANK"));
    while (rank-- > 0)
        strtol(numbers, &numbers, 10);
    return atol(numbers);
}

static int is_refused(const void *caller, size_t bytes)
{
    Dl_info object;
    if (!dladdr(caller, &object) || !strstr(object.dli_fname, "libsplace"))
        return 0;
    long number = allocations++;
    if (getenv("LARGEST")       ? bytes <= (size_t)allowance(getenv("LARGEST"))
        : getenv("ALLOCATIONS") ? number < allowance(getenv("ALLOCATIONS"))
                                : number < first_refused || number - first_refused >= refusals)
        return 0;
    errno = ENOMEM;
    return 1;
}

void *malloc(size_t size)
{
    static void *(*real)(size_t);
    if (!real)
        real = (void *(*)(size_t))dlsym(RTLD_NEXT, "malloc");
    return is_refused(__builtin_return_address(0), size) ? NULL : real(size);
}

void *calloc(size_t count, size_t size)
{
    static void *(*real)(size_t, size_t);
    if (!real)
        real = (void *(*)(size_t, size_t))dlsym(RTLD_NEXT, "calloc");
    return is_refused(__builtin_return_address(0), count * size) ? NULL : real(count, size);
}

void *realloc(void *memory, size_t size)
{
    static void *(*real)(void *, size_t);
    if (!real)
        real = (void *(*)(void *, size_t))dlsym(RTLD_NEXT, "realloc");
    return is_refused(__builtin_return_address(0), size) ? NULL : real(memory, size);
}
