/* Checks that MPI_COMM_WORLD is one and the same in every kind of call, and prints the launcher's number of each rank. */
#include "check.h"

static int rank, size, copies, errors, deletions;

static int attribute_copy(MPI_Comm comm, int keyval, void *extra, void *value, void *copy, int *flag)
{
    (void)keyval, (void)extra;
    CHECK(rank_in(comm) == rank);
    *(void **)copy = value;
    *flag = 1;
    copies++;
    return MPI_SUCCESS;
}

static int attribute_delete(MPI_Comm comm, int keyval, void *value, void *extra)
{
    (void)comm, (void)keyval, (void)value, (void)extra;
    CHECK(rank_in(MPI_COMM_WORLD) == rank);
    deletions++;
    return MPI_SUCCESS;
}

static void error_count(MPI_Comm *comm, int *code, ...)
{
    (void)comm, (void)code;
    errors++;
}

static void attributes_check(void)
{
    int keyval, flag, *value, length, relation;
    char name[MPI_MAX_OBJECT_NAME];
    MPI_Comm copy;
    MPI_Comm_get_name(MPI_COMM_WORLD, name, &length);
    CHECK(strcmp(name, "MPI_COMM_WORLD") == 0);
    MPI_Comm_create_keyval(attribute_copy, attribute_delete, &keyval, NULL);
    MPI_Comm_set_attr(MPI_COMM_WORLD, keyval, &size);
    MPI_Comm_set_attr(MPI_COMM_SELF, keyval, &size);
    MPI_Comm_dup(MPI_COMM_WORLD, &copy);
    MPI_Comm_get_attr(copy, keyval, &value, &flag);
    CHECK(flag && value == &size && copies == 1 && rank_in(copy) == rank);
    MPI_Comm_get_attr(MPI_COMM_WORLD, MPI_TAG_UB, &value, &flag);
    CHECK(flag && *value >= 32767);
    MPI_Comm_get_attr(copy, MPI_TAG_UB, &value, &flag);
    CHECK(flag && *value >= 32767);
    MPI_Comm_compare(MPI_COMM_WORLD, copy, &relation);
    CHECK(relation == MPI_CONGRUENT);
    MPI_Comm_free(&copy);
    CHECK(MPI_Comm_f2c(MPI_Comm_c2f(MPI_COMM_WORLD)) == MPI_COMM_WORLD);
}

static void errors_check(void)
{
    MPI_Errhandler handler, found;
    MPI_Datatype none;
    MPI_Comm_get_errhandler(MPI_COMM_WORLD, &found);
    CHECK(found == MPI_ERRORS_ARE_FATAL);
    MPI_Comm_create_errhandler(error_count, &handler);
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, handler);
    CHECK(MPI_Send(&rank, 1, MPI_INT, size, 0, MPI_COMM_WORLD) != MPI_SUCCESS && errors == 1);
    CHECK(MPI_Type_contiguous(-1, MPI_INT, &none) != MPI_SUCCESS && errors == 2);
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_ARE_FATAL);
}

static void calls_check(void)
{
    int heard, below = 0, in_group, *memory;
    MPI_Status status;
    MPI_Sendrecv(&rank, 1, MPI_INT, (rank + 1) % size, 0, &heard, 1, MPI_INT, MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &status);
    CHECK(heard == (rank + size - 1) % size && status.MPI_SOURCE == heard);
    MPI_Scan((int[]){1}, &below, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    CHECK(below == rank + 1);
    MPI_Group group;
    MPI_Comm_group(MPI_COMM_WORLD, &group);
    MPI_Group_rank(group, &in_group);
    CHECK(in_group == rank);
    MPI_Comm half, both;
    MPI_Comm_split(MPI_COMM_WORLD, rank % 2, 0, &half);
    CHECK(rank_in(half) == rank / 2);
    MPI_Intercomm_create(half, 0, MPI_COMM_WORLD, 1 - rank % 2, 0, &both);
    MPI_Sendrecv(&rank, 1, MPI_INT, rank / 2, 0, &heard, 1, MPI_INT, rank / 2, 0, both, MPI_STATUS_IGNORE);
    CHECK(heard == (rank ^ 1));
    MPI_Win window;
    MPI_Win_allocate(sizeof(int), 1, MPI_INFO_NULL, MPI_COMM_WORLD, &memory, &window);
    MPI_Win_fence(0, window);
    MPI_Put(&rank, 1, MPI_INT, rank ^ 1, 0, 1, MPI_INT, window);
    MPI_Win_fence(0, window);
    CHECK(*memory == (rank ^ 1));
    MPI_Win_free(&window);
    MPI_File file;
    MPI_File_open(MPI_COMM_WORLD, "ranks", MPI_MODE_CREATE | MPI_MODE_RDWR, MPI_INFO_NULL, &file);
    MPI_File_get_group(file, &group);
    MPI_Group_rank(group, &in_group);
    CHECK(in_group == rank);
    MPI_File_close(&file);
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    rank = rank_in(MPI_COMM_WORLD);
    size = size_of(MPI_COMM_WORLD);
    values_print("processes", atoi(getenv(getenv("PMI_RANK") ? "PMI_RANK" : "OMPI_COMM_WORLD_RANK")));
    if (argc > 1) {
        attributes_check();
        errors_check();
        calls_check();
    }
    MPI_Finalize();
    CHECK(argc == 1 || deletions >= 2);
    return 0;
}
