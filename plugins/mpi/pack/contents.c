#include "pack/contents.h"

#include <stdlib.h>

#include "base/memory.h"

struct envelope {
    MPI_Count ints, addresses, counts, types;
    int combiner;
};

/* From MPI 4 on, the int forms refuse a type that was made with large counts. */
static struct envelope envelope_read(MPI_Datatype type)
{
    struct envelope found = {0};
#if MPI_VERSION >= 4
    PMPI_Type_get_envelope_c(type, &found.ints, &found.addresses, &found.counts, &found.types, &found.combiner);
#else
    int ints, addresses, types, combiner;
    PMPI_Type_get_envelope(type, &ints, &addresses, &types, &combiner);
    found = (struct envelope){ints, addresses, 0, types, combiner};
#endif
    return found;
}

bool type_is_predefined(MPI_Datatype type)
{
    int combiner = envelope_read(type).combiner;
    return combiner == MPI_COMBINER_NAMED || combiner == MPI_COMBINER_F90_REAL ||
           combiner == MPI_COMBINER_F90_COMPLEX || combiner == MPI_COMBINER_F90_INTEGER;
}

/* How many int parameters come before the large ones. */
static MPI_Count ints_before_counts(struct envelope envelope)
{
    if (envelope.combiner == MPI_COMBINER_SUBARRAY)
        return 1;
    return envelope.combiner == MPI_COMBINER_DARRAY ? 3 : envelope.ints;
}

static void numbers_join(int64_t *numbers, struct envelope sizes, const int *ints, const MPI_Aint *addresses,
                         const MPI_Count *counts)
{
    MPI_Count before = ints_before_counts(sizes);
    for (MPI_Count index = 0; index < sizes.ints; index++)
        numbers[index < before ? index : index + sizes.counts] = ints[index];
    for (MPI_Count index = 0; index < sizes.counts; index++)
        numbers[before + index] = counts[index];
    for (MPI_Count index = 0; index < sizes.addresses; index++)
        numbers[sizes.ints + sizes.counts + index] = addresses[index];
}

struct contents contents_read(MPI_Datatype type)
{
    struct envelope sizes = envelope_read(type);
    int *ints = memory_try_zeroed((size_t)sizes.ints, sizeof *ints);
    MPI_Aint *addresses = memory_try_zeroed((size_t)sizes.addresses, sizeof *addresses);
    MPI_Count *counts = memory_try_zeroed((size_t)sizes.counts, sizeof *counts);
    MPI_Datatype *types = memory_try_zeroed((size_t)sizes.types, sizeof(MPI_Datatype));
    int64_t *numbers = memory_try_resize(NULL, (size_t)(sizes.ints + sizes.addresses + sizes.counts), sizeof *numbers);
    struct contents contents = {0};
    if (ints && addresses && counts && types && numbers) {
#if MPI_VERSION >= 4
        PMPI_Type_get_contents_c(type, sizes.ints, sizes.addresses, sizes.counts, sizes.types, ints, addresses, counts,
                                 types);
#else
        PMPI_Type_get_contents(type, (int)sizes.ints, (int)sizes.addresses, (int)sizes.types, ints, addresses, types);
#endif
        numbers_join(numbers, sizes, ints, addresses, counts);
        contents = (struct contents){sizes.combiner, numbers, types, sizes.types};
    } else {
        free(types);
        free(numbers);
    }
    free(ints);
    free(addresses);
    free(counts);
    return contents;
}

void contents_free(struct contents *contents)
{
    for (MPI_Count index = 0; index < contents->type_count; index++)
        if (!type_is_predefined(contents->types[index]))
            PMPI_Type_free(&contents->types[index]);
    free(contents->types);
    free(contents->numbers);
}
