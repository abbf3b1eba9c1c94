/* Usage: unchanged CASE [MODULE]
 * Corners of MPI in which a program must notice nothing of libsplace. Each case checks itself, or prints what it found.
 */
#include <dlfcn.h>
#include <unistd.h>

#include "check.h"

enum { MOST = 64, MANY = 1100 };

static int rank, size;

/* One completion call for a scheduled collective, a receive and a persistent collective of the library's. */
static void requests_mix(void)
{
    int sent[MOST], got[MOST], one = 1, sum = 0, token, count;
    MPI_Request requests[4] = {MPI_REQUEST_NULL, MPI_REQUEST_NULL, MPI_REQUEST_NULL, MPI_REQUEST_NULL};
    MPI_Request persistent = MPI_REQUEST_NULL;
    MPI_Status statuses[4];
#if MPI_VERSION >= 4
    MPI_Allreduce_init(&one, &sum, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD, MPI_INFO_NULL, &persistent);
#endif
    for (int turn = 0; turn < 9; turn++) {
        for (int peer = 0; peer < size; peer++)
            sent[peer] = 100 * turn + rank;
        sum = 0;
        requests[2] = persistent;
        if (MPI_VERSION >= 4)
            MPI_Start(&requests[2]);
        else
            MPI_Iallreduce(&one, &sum, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD, &requests[2]);
        MPI_Irecv(&token, 1, MPI_INT, (rank + 1) % size, MPI_ANY_TAG, MPI_COMM_WORLD, &requests[1]);
        MPI_Send(&one, 1, MPI_INT, (rank + size - 1) % size, turn, MPI_COMM_WORLD);
        if (rank == 0)
            usleep(5000);
        MPI_Ialltoall(sent, 1, MPI_INT, got, 1, MPI_INT, MPI_COMM_WORLD, &requests[0]);
        if (turn % 3 == 0) {
            MPI_Waitall(4, requests, statuses);
            CHECK(statuses[1].MPI_TAG == turn && statuses[3].MPI_SOURCE == MPI_ANY_SOURCE);
        }
        for (int left = 3, indices[4]; turn % 3 > 0 && left > 0; left -= count) {
            if (turn % 3 == 1)
                count = MPI_Waitany(4, requests, indices, statuses) == MPI_SUCCESS;
            else
                MPI_Waitsome(4, requests, &count, indices, statuses);
            CHECK(count > 0);
            /* MPICH 4.0 reports a persistent collective again once it is inactive. */
            for (int done = 0; done < count; done++)
                if (indices[done] == 2)
                    requests[2] = MPI_REQUEST_NULL;
        }
        CHECK(requests[0] == MPI_REQUEST_NULL && requests[1] == MPI_REQUEST_NULL);
        CHECK(sum == size && got[size - 1] == 100 * turn + size - 1);
    }
    if (persistent != MPI_REQUEST_NULL)
        MPI_Request_free(&persistent);
}

/* More than half of what MPICH has, and when they are freed their schedules' communicators come back too. */
static void communicators_hoard(void)
{
    static MPI_Comm comms[MANY];
    for (int round = 0; round < 2; round++) {
        int count = round == 0 ? MANY : 1;
        for (int index = 0; index < count; index++) {
            int value = rank == 0 ? index : -1;
            MPI_Comm_dup(MPI_COMM_WORLD, &comms[index]);
            MPI_Bcast(&value, 1, MPI_INT, 0, comms[index]);
            CHECK(value == index);
        }
        for (int index = 0; index < count; index++)
            MPI_Comm_free(&comms[index]);
    }
}

static void class_print(const char *title, int code)
{
    int class;
    MPI_Error_class(code, &class);
    if (rank == 1)
        printf("%s %d\n", title, class);
}

static void arguments_spoil(void)
{
    int a[MOST] = {0}, b[MOST], counts[MOST], offsets[MOST];
    MPI_Datatype loose;
    for (int peer = 0; peer < size; peer++) {
        counts[peer] = peer == size - 1 ? -1 : 1;
        offsets[peer] = peer;
    }
    MPI_Comm early;
    MPI_Comm_dup(MPI_COMM_WORLD, &early);
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
    MPI_Type_vector(2, 1, 2, MPI_INT, &loose);
    class_print("count", MPI_Bcast(a, -1, MPI_INT, 0, MPI_COMM_WORLD));
    class_print("type", MPI_Bcast(a, 1, MPI_DATATYPE_NULL, 0, MPI_COMM_WORLD));
    class_print("uncommitted", MPI_Bcast(a, 1, loose, 0, MPI_COMM_WORLD));
    class_print("root", MPI_Bcast(a, 1, MPI_INT, size, MPI_COMM_WORLD));
    class_print("counts", MPI_Alltoallv(a, counts, offsets, MPI_INT, b, counts, offsets, MPI_INT, MPI_COMM_WORLD));
    class_print("in place", MPI_Allgather(a, 1, MPI_INT, MPI_IN_PLACE, 1, MPI_INT, MPI_COMM_WORLD));
    class_print("alias", MPI_Allgather(a + rank, 1, MPI_INT, a, 1, MPI_INT, MPI_COMM_WORLD));
    /* Open MPI does not look. */
#ifdef MPICH
    class_print("null", MPI_Allgather(NULL, 1, MPI_INT, b, 1, MPI_INT, MPI_COMM_WORLD));
    counts[size - 1] = 1;
    class_print("aliases", MPI_Alltoallv(a, counts, offsets, MPI_INT, a, counts, offsets, MPI_INT, MPI_COMM_WORLD));
    /* MPICH goes by the world's handler for a communicator that was never given one, and knows a freed handle. */
    class_print("early duplicate", MPI_Comm_split(early, 0, 0, NULL));
    MPI_Comm_free(&(MPI_Comm){early});
    class_print("freed", MPI_Bcast(a, 1, MPI_INT, 0, early));
#endif
    class_print("truncated fails", MPI_Bcast(a, rank == 0 ? 8 : 4, MPI_INT, 0, MPI_COMM_WORLD) ? MPI_ERR_OTHER : 0);
    class_print("sound", MPI_Bcast(a, 1, MPI_INT, 0, MPI_COMM_WORLD));
    MPI_Type_free(&loose);
}

static int copies, deletions, errors;

static int attribute_copy(MPI_Comm comm, int keyval, void *extra, void *value, void *copy, int *flag)
{
    (void)keyval, (void)value, (void)copy;
    CHECK(comm == MPI_COMM_WORLD && extra == &copies);
    copies++;
    *flag = 0;
    return MPI_SUCCESS;
}

static int attribute_delete(MPI_Comm comm, int keyval, void *value, void *extra)
{
    (void)keyval, (void)value;
    CHECK(comm == MPI_COMM_WORLD && extra == &copies);
    deletions++;
    return MPI_SUCCESS;
}

static void error_count(MPI_Comm *comm, int *code, ...)
{
    CHECK(*comm == MPI_COMM_WORLD && *code == MPI_ERR_OTHER);
    errors++;
}

static void callbacks_hear(void)
{
    int keyval;
    MPI_Comm copy;
    MPI_Errhandler handler;
    MPI_Comm_create_keyval(attribute_copy, attribute_delete, &keyval, &copies);
    MPI_Comm_set_attr(MPI_COMM_WORLD, keyval, &rank);
    MPI_Comm_set_attr(MPI_COMM_WORLD, keyval, &size);
    MPI_Comm_dup(MPI_COMM_WORLD, &copy);
    MPI_Comm_free(&copy);
    MPI_Comm_delete_attr(MPI_COMM_WORLD, keyval);
    MPI_Comm_create_errhandler(error_count, &handler);
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, handler);
    MPI_Comm_call_errhandler(MPI_COMM_WORLD, MPI_ERR_OTHER);
    CHECK(copies == 1 && deletions == 2 && errors == 1);
}

/* Twelve different functions. */
#define EACH_HANDLER(DO) DO(0) DO(1) DO(2) DO(3) DO(4) DO(5) DO(6) DO(7) DO(8) DO(9) DO(10) DO(11)
#define DEFINE_HANDLER(number)                                                                                         \
    static void error_count_##number(MPI_Comm *comm, int *code, ...)                                                   \
    {                                                                                                                  \
        CHECK(errors == number);                                                                                       \
        error_count(comm, code);                                                                                       \
    }
#define NAME_HANDLER(number) error_count_##number,

EACH_HANDLER(DEFINE_HANDLER)

/* MPI 1's names, which Open MPI's header hides. */
int old_create(MPI_Comm_errhandler_function *function, MPI_Errhandler *handler) __asm__("MPI_Errhandler_create");
int old_set(MPI_Comm comm, MPI_Errhandler handler) __asm__("MPI_Errhandler_set");

static void handlers_hear(void)
{
    MPI_Comm_errhandler_function *functions[] = {EACH_HANDLER(NAME_HANDLER)};
    for (int number = 0; number < 12; number++) {
        MPI_Errhandler handler;
        (number % 2 ? old_create : MPI_Comm_create_errhandler)(functions[number], &handler);
        (number % 2 ? old_set : MPI_Comm_set_errhandler)(MPI_COMM_WORLD, handler);
        MPI_Comm_call_errhandler(MPI_COMM_WORLD, MPI_ERR_OTHER);
    }
    CHECK(errors == 12);
}

/* Fortran whose bindings only it can see, as in a module of Python. */
static void module_call(void *module)
{
    int value = rank;
    CHECK(module);
    ((void (*)(void))dlsym(module, "callbacks_check"))();
    MPI_Bcast(&value, 1, MPI_INT, 0, MPI_COMM_WORLD);
    CHECK(value == 0);
}

static void grid_map(int is_first)
{
    int dims[] = {2, size / 2}, periods[] = {0, 0}, mapped;
    MPI_Comm grid;
    if (is_first)
        MPI_Cart_map(MPI_COMM_WORLD, 2, dims, periods, &mapped);
    MPI_Cart_create(MPI_COMM_WORLD, 2, dims, periods, 1, &grid);
    if (!is_first)
        MPI_Cart_map(MPI_COMM_WORLD, 2, dims, periods, &mapped);
    CHECK(mapped == rank_in(grid));
}

static void session_join(void)
{
#if MPI_VERSION >= 4
    int own;
    MPI_Session session;
    MPI_Group everyone;
    MPI_Session_init(MPI_INFO_NULL, MPI_ERRORS_ARE_FATAL, &session);
    MPI_Group_from_session_pset(session, "mpi://WORLD", &everyone);
    MPI_Group_rank(everyone, &own);
    CHECK(own == rank);
    MPI_Group_free(&everyone);
    MPI_Session_finalize(&session);
#endif
}

int main(int argc, char **argv)
{
    void *module = argc > 2 ? dlopen(argv[2], RTLD_NOW | RTLD_LOCAL) : NULL;
    MPI_Init(&argc, &argv);
    rank = rank_in(MPI_COMM_WORLD);
    size = size_of(MPI_COMM_WORLD);
    if (strcmp(argv[1], "requests") == 0)
        requests_mix();
    else if (strcmp(argv[1], "communicators") == 0)
        communicators_hoard();
    else if (strcmp(argv[1], "arguments") == 0)
        arguments_spoil();
    else if (strcmp(argv[1], "callbacks") == 0)
        callbacks_hear();
    else if (strcmp(argv[1], "handlers") == 0)
        handlers_hear();
    else if (strcmp(argv[1], "module") == 0)
        module_call(module);
    else if (strcmp(argv[1], "session") == 0)
        session_join();
    else
        grid_map(strcmp(argv[1], "map-first") == 0);
    MPI_Finalize();
    return 0;
}
