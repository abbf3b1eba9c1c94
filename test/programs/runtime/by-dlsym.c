/* Usage: by-dlsym LIBRARY
 * Calls an MPI of MPICH's kind as Julia does: it opens the library for all to see, and asks for each function by name.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stddef.h>

enum { MPICH_COMM_WORLD = 0x44000000 };

#define CALL(name, parameters) ((int(*) parameters)dlsym(RTLD_DEFAULT, name))

int main(int argc, char **argv)
{
    if (argc != 2 || !dlopen(argv[1], RTLD_LAZY | RTLD_GLOBAL))
        return 1;
    CALL("MPI_Init", (int *, char ***))(NULL, NULL);
    CALL("MPI_Barrier", (int))(MPICH_COMM_WORLD);
    return CALL("MPI_Finalize", (void))();
}
