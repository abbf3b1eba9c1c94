/* Prints the copy plans of some types, and the elements that the types of splace.h select. */
#include "check.h"
#include "splace.h"

/* The library exports none of these. */
#include "base/memory.c"
#include "pack/arrays.c"
#include "pack/contents.c"
#include "pack/decode.c"
#include "pack/indices.c"
#include "pack/layout.c"

enum { MOST = 64 };

static void plan_print(const char *title, MPI_Datatype type)
{
    struct layout *layout = type_decode(type);
    layout_index(layout);
    printf("%s:", title);
    for (struct piece *piece = layout->pieces; piece < layout->pieces + layout->length; piece++) {
        printf(" %ld %s of %ld B", (long)piece->count, piece->body ? "bodies" : "runs", (long)piece->bytes);
        if (piece->count > 1)
            printf(piece->offsets ? " by a list" : " every %ld B", (long)piece->stride);
        printf(" at %ld;", (long)piece->offset);
    }
    printf(" extent %ld\n", (long)extent_of(type));
    layout_release(layout);
}

static void plans_print(void)
{
    MPI_Datatype site, row, type;
    MPI_Type_contiguous(6, MPI_FLOAT, &site);
    MPI_Type_vector(8, 8, 32, site, &row);
    MPI_Type_create_hvector(2, 1, 6144, row, &type);
    plan_print("MILC inner", row);
    plan_print("MILC", type);
    MPI_Type_contiguous(5, MPI_DOUBLE, &site);
    MPI_Type_contiguous(12, site, &type);
    plan_print("NAS_LU_x", type);
    MPI_Type_create_indexed_block(4, 2, (int[]){9, 6, 3, 0}, MPI_INT, &type);
    plan_print("regular indices", type);
    int indices[] = {0, 2, 5, 9, 14, 20, 27, 35, 44, 54, 65, 77, 90, 104, 119, 120};
    MPI_Type_create_indexed_block(16, 1, indices, MPI_INT, &type);
    plan_print("irregular indices", type);
    MPI_Type_create_indexed_block(2, 1, (int[]){1, 0}, MPI_INT, &type);
    plan_print("swapped", type);
    plan_print("MPI_SHORT_INT", MPI_SHORT_INT);
    plan_print("MPI_LONG_DOUBLE_INT", MPI_LONG_DOUBLE_INT);
    MPI_Type_vector(1 << 30, 4, 8, MPI_DOUBLE, &type);
    plan_print("32 GiB", type);
}

/* Frees the type. */
static int elements_find(MPI_Datatype type, int selected[MOST], int *extent)
{
    int all[MOST], position = 0;
    for (int index = 0; index < MOST; index++)
        all[index] = index;
    MPI_Type_commit(&type);
    MPI_Pack(all, 1, type, selected, MOST * sizeof(int), &position, MPI_COMM_SELF);
    *extent = (int)(extent_of(type) / (int)sizeof(int));
    MPI_Type_free(&type);
    return position / (int)sizeof(int);
}

static void elements_print(const char *title, MPI_Datatype type)
{
    int selected[MOST], extent, count = elements_find(type, selected, &extent);
    printf("%s:", title);
    for (int index = 0; index < count; index++)
        printf(" %d", selected[index]);
    printf(" of %d\n", extent);
}

static void types_print(void)
{
    MPI_Datatype types[3];
    splace_type_create_vector_bounded(13 - 4, 4, 8, MPI_INT, types);
    MPI_Type_create_hindexed_block(1, 1, (MPI_Aint[]){4 * sizeof(int)}, types[0], &types[1]);
    elements_print("bounded, from slot 4", types[1]);
    splace_type_create_vector_circular(13, (7 + 4) % 13, 13 - 4, 4, 8, MPI_INT, types);
    elements_print("circular, rank 7", types[0]);
    splace_type_create_vector_circular(13, (3 + 4) % 13, 13 - 4, 4, 8, MPI_INT, types);
    elements_print("circular, rank 3", types[0]);
    splace_type_create_bucket(4, 3, (int[]){2, 0, 3, 1}, MPI_INT, types);
    elements_print("bucket", types[0]);
    splace_type_create_vector_stretched(3, 2, (int[]){2, 1}, MPI_INT, types);
    for (int part = 0; part < 3; part++)
        elements_print("stretched", types[part]);
}

static void circular_check(int total, int offset, int bound, int length, int stride)
{
    MPI_Datatype type;
    int selected[MOST], extent, next = 0;
    splace_type_create_vector_circular(total, offset, bound, length, stride, MPI_INT, &type);
    int count = elements_find(type, selected, &extent);
    for (int place = 0; place < bound; place++)
        if (place % stride < length)
            CHECK(next < count && selected[next++] == (offset + place) % total);
    CHECK(next == count && extent == total);
}

static void refusals_check(void)
{
    MPI_Datatype type;
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
    CHECK(splace_type_create_vector_bounded(9, 4, 3, MPI_INT, &type) == MPI_ERR_ARG);
    CHECK(splace_type_create_vector_bounded(9, 0, 0, MPI_INT, &type) == MPI_ERR_ARG);
    CHECK(splace_type_create_vector_bounded(9, 4, 8, MPI_DATATYPE_NULL, &type) == MPI_ERR_TYPE);
    CHECK(splace_type_create_vector_circular(13, 13, 9, 4, 8, MPI_INT, &type) == MPI_ERR_ARG);
    CHECK(splace_type_create_vector_circular(13, 0, 14, 4, 8, MPI_INT, &type) == MPI_ERR_ARG);
    CHECK(splace_type_create_bucket(1, 3, (int[]){4}, MPI_INT, &type) == MPI_ERR_ARG);
    CHECK(splace_type_create_vector_stretched(3, 1, (int[]){-1}, MPI_INT, &type) == MPI_ERR_ARG);
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    plans_print();
    types_print();
    for (int offset = 0; offset < 11; offset++)
        for (int bound = 0; bound <= 11; bound++)
            for (int stride = 1; stride <= 5; stride++)
                for (int length = 0; length <= stride; length++)
                    circular_check(11, offset, bound, length, stride);
    refusals_check();
    return MPI_Finalize();
}
