#include "core/gpu.h"

#include <dlfcn.h>
#include <limits.h>
#include <link.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

/* From cuda.h and hip_runtime_api.h. ROCm 6 renumbered HIP's memory types. */
enum { MEMORY_TYPE = 2, DEVICE = 2, OLD_HIP_DEVICE = 1, ROCM_6 = 60000000 };
/* Looking for a library takes the loader's lock, so after this many calls only one in as many does. */
enum { LOOK_INTERVAL = 256 };

typedef int (*attribute_query)(void *value, int attribute, const void *address);
typedef int (*error_query)(void);

static _Atomic attribute_query cuda_query, hip_query;
static _Atomic error_query hip_peek_error, hip_take_error;
static atomic_uint hip_device, calls;
static atomic_ullong loads_seen;

struct search {
    const char *name;
    char path[PATH_MAX];
};

static int library_match(struct dl_phdr_info *info, size_t size, void *data)
{
    (void)size;
    struct search *search = data;
    if (!strstr(info->dlpi_name, search->name))
        return 0;
    snprintf(search->path, sizeof search->path, "%s", info->dlpi_name);
    return 1;
}

static void *library_find(const char *name)
{
    struct search search = {.name = name};
    return dl_iterate_phdr(library_match, &search) ? dlopen(search.path, RTLD_LAZY | RTLD_NOLOAD) : NULL;
}

static void hip_adopt(void *library)
{
    int version = ROCM_6, (*version_query)(int *) = (int (*)(int *))dlsym(library, "hipRuntimeGetVersion");
    if (version_query)
        version_query(&version);
    hip_device = version < ROCM_6 ? OLD_HIP_DEVICE : DEVICE;
    hip_peek_error = (error_query)dlsym(library, "hipPeekAtLastError");
    hip_take_error = (error_query)dlsym(library, "hipGetLastError");
    if (hip_peek_error && hip_take_error)
        hip_query = (attribute_query)dlsym(library, "hipPointerGetAttribute");
}

static int loads_count(struct dl_phdr_info *info, size_t size, void *loads)
{
    (void)size;
    *(unsigned long long *)loads = info->dlpi_adds;
    return 1;
}

static void runtimes_find(void)
{
    /* A count lost to another thread only shifts the next look. */
    unsigned call = atomic_load_explicit(&calls, memory_order_relaxed);
    atomic_store_explicit(&calls, call + 1, memory_order_relaxed);
    if (call > LOOK_INTERVAL && call % LOOK_INTERVAL != 0)
        return;
    unsigned long long loads = 0;
    dl_iterate_phdr(loads_count, &loads);
    if (loads == loads_seen)
        return;
    void *library;
    if (!cuda_query && (library = library_find("libcuda.so")))
        cuda_query = (attribute_query)dlsym(library, "cuPointerGetAttribute");
    if (!hip_query && (library = library_find("libamdhip64.so")))
        hip_adopt(library);
    loads_seen = loads;
}

static bool hip_holds(const void *address)
{
    unsigned type = 0;
    int earlier_error = hip_peek_error();
    if (hip_query(&type, MEMORY_TYPE, address) == 0)
        return type == hip_device;
    /* Host memory counts as an error, which the program's next check must not find. */
    if (!earlier_error)
        hip_take_error();
    return false;
}

bool gpu_holds(const void *address)
{
    unsigned type = 0;
    runtimes_find();
    if (cuda_query && cuda_query(&type, MEMORY_TYPE, address) == 0 && type == DEVICE)
        return true;
    return hip_query && hip_holds(address);
}
