/* Sums doubles of very different sizes many times, and prints a digest of each rank's bits. Without an argument it then
 * makes some wrong calls, and prints the class of each error.
 */
#include <stdint.h>

#include "check.h"

enum { COUNT = 100, CALLS = 30 };

static void error_print(const char *title, int code)
{
    int class;
    MPI_Error_class(code, &class);
    values_print(title, class);
}

static void mistakes_make(const double *input, double *sums)
{
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
    /* MPICH 4.0 crashes at this one. */
#ifdef OPEN_MPI
    error_print("count", MPI_Allreduce(input, sums, -1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD));
#endif
    error_print("type", MPI_Allreduce(input, sums, 2, MPI_DATATYPE_NULL, MPI_SUM, MPI_COMM_WORLD));
    error_print("op", MPI_Allreduce(input, sums, 2, MPI_DOUBLE, MPI_OP_NULL, MPI_COMM_WORLD));
    error_print("unfit", MPI_Allreduce(input, sums, 2, MPI_DOUBLE, MPI_BXOR, MPI_COMM_WORLD));
    error_print("alias", MPI_Allreduce(sums, sums, 2, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD));
    error_print("result", MPI_Allreduce(input, MPI_IN_PLACE, 2, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD));
    error_print("root", MPI_Reduce(input, sums, 2, MPI_DOUBLE, MPI_SUM, -7, MPI_COMM_WORLD));
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    double input[COUNT], sums[COUNT];
    int rank = rank_in(MPI_COMM_WORLD), one = 1, total;
    uint64_t digest = 0, bits;
    for (int call = 0; call < CALLS; call++) {
        for (int index = 0; index < COUNT; index++)
            input[index] = (1 << chance(call, rank, index, 30)) / (chance(call, index, rank, 1000) - 499.5);
        MPI_Allreduce(input, sums, COUNT, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
        for (int index = 0; index < COUNT; index++) {
            memcpy(&bits, &sums[index], sizeof bits);
            digest = digest * 1000003 + bits;
        }
    }
    values_print("digest", (int)(digest % 1000000007));
    MPI_Allreduce(&one, &total, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    values_print("total", total);
    if (argc == 1)
        mistakes_make(input, sums);
    MPI_Finalize();
    return 0;
}
