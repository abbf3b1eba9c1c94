/* Usage: serial MODULE, where the module is this file built with -DMODULE and links it built with -DSTUBS.
 * A program without MPI, whose module has the stand-in for one that serial builds bring along.
 */
#include <dlfcn.h>
#include <stdio.h>

int MPI_Init(int *argc, char ***argv);

#if defined(STUBS)
int MPI_Init(int *argc, char ***argv)
{
    return argc || argv ? 0 : 42;
}
#elif defined(MODULE)
int start(void)
{
    return MPI_Init(NULL, NULL);
}
#else
int main(int argc, char **argv)
{
    printf("%s\n", dlsym(dlopen(NULL, RTLD_NOW), "MPI_Init") ? "has MPI" : "has no MPI");
    printf("%d\n", ((int (*)(void))dlsym(dlopen(argv[argc - 1], RTLD_NOW), "start"))());
    return 0;
}
#endif
