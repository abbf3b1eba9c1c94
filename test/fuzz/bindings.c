/* Applies the input as a table of bindings. Its first two lines are the GPUs that are granted and those visible. */
#include "harness.h"

#include <sched.h>

#include "binding.h"
#include "gpus.h"

/* Returns the length of the line. */
static size_t variable_take(const char *name, const uint8_t *data, size_t size)
{
    const uint8_t *end = memchr(data, '\n', size);
    if (!end)
        return 0;
    char *value = strndup((const char *)data, (size_t)(end - data));
    setenv(name, value, 1);
    free(value);
    return (size_t)(end - data) + 1;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    cpu_set_t before;
    REQUIRE(sched_getaffinity(0, sizeof before, &before) == 0);
    for (int rank = 0; rank < 2; rank++) {
        clearenv();
        size_t used = variable_take("SLURM_STEP_GPUS", data, size);
        used += variable_take("CUDA_VISIBLE_DEVICES", data + used, size - used);
        binding_apply(file_of(data + used, size - used), rank, (struct gpu_wishes){rank == 1, rank == 1});
        /* A table names GPUs and settings, and must not reach the loader or any other variable. */
        for (char **entry = environ; entry && *entry; entry++)
            REQUIRE(strstr("SLUR CUDA ROCR GPU_ OMP_ MV2_ MVP_ UCX_ MPIR", memcpy((char[5]){0}, *entry, 3)));
        REQUIRE(!gpus_visible() || strlen(gpus_visible()) <= size);
    }
    REQUIRE(sched_setaffinity(0, sizeof before, &before) == 0);
    return 0;
}
