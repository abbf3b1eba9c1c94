/* Sends to the next PEERS ranks, and prints the most heap that libsplace held in rank 0 from start to end.
 * It is linked with the runtime and with --wrap, which catches the runtime's allocations and not MPI's.
 */
#include <malloc.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *memory, size_t size);
void __real_free(void *memory);

static long held, most;

static void *counted(void *memory)
{
    held += (long)malloc_usable_size(memory);
    most = held > most ? held : most;
    return memory;
}

void *__wrap_calloc(size_t count, size_t size)
{
    return counted(__real_calloc(count, size));
}

void *__wrap_realloc(void *memory, size_t size)
{
    held -= (long)malloc_usable_size(memory);
    return counted(__real_realloc(memory, size));
}

void __wrap_free(void *memory)
{
    held -= (long)malloc_usable_size(memory);
    __real_free(memory);
}

int main(int argc, char **argv)
{
    int rank, size, value = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    for (int step = 1; step <= atoi(argv[1]); step++)
        MPI_Sendrecv_replace(&value, 1, MPI_INT, (rank + step) % size, 0, (rank + size - step) % size, 0, MPI_COMM_WORLD,
                             MPI_STATUS_IGNORE);
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
    MPI_Finalize();
    if (rank == 0)
        printf("%ld\n", most);
    return 0;
}
