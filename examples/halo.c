/* A halo exchange on a 3-D grid with open borders. It checks what it receives, and reports where its ranks ran.
 *
 *   mpicc -O2 halo.c -o halo
 *   splace run -N 8 --ntasks-per-node 8 --pattern stencil:4x4x4 ./halo [--ranks] [--scrambled] [4x4x4]
 *
 * --ranks lists each rank with its host and the lowest rank that MPI says shares its memory. --scrambled deals the cells
 * out in an order that no description fits, which is a job for --pattern auto.
 */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DIMENSIONS = 3, FACES = 2 * DIMENSIONS, CELLS = 256 };

struct whereabouts {
    char host[MPI_MAX_PROCESSOR_NAME];
    int leader;
    int neighbours[FACES];
    int wrong_cells;
};

static long cell_value(int rank, int face, int cell)
{
    return ((long)rank * FACES + face) * CELLS + cell;
}

/* Returns the number of cells that did not arrive as their sender wrote them. */
static int halo_exchange(int rank, const int neighbours[FACES])
{
    static long outgoing[FACES][CELLS], incoming[FACES][CELLS];
    MPI_Request requests[2 * FACES];
    MPI_Status statuses[2 * FACES];
    for (int face = 0; face < FACES; face++) {
        for (int cell = 0; cell < CELLS; cell++)
            outgoing[face][cell] = cell_value(rank, face, cell);
        MPI_Irecv(incoming[face], CELLS, MPI_LONG, neighbours[face], face ^ 1, MPI_COMM_WORLD, &requests[face]);
        MPI_Isend(outgoing[face], CELLS, MPI_LONG, neighbours[face], face, MPI_COMM_WORLD, &requests[FACES + face]);
    }
    MPI_Waitall(2 * FACES, requests, statuses);
    int wrong = 0;
    for (int face = 0; face < FACES; face++)
        for (int cell = 0; cell < CELLS && neighbours[face] != MPI_PROC_NULL; cell++)
            wrong += incoming[face][cell] != cell_value(neighbours[face], face ^ 1, cell);
    return wrong;
}

/* Ranks are row-major, as in splace's patterns and MPI's Cartesian topologies. */
static void neighbours_find(int rank, const int dims[DIMENSIONS], int neighbours[FACES])
{
    for (int axis = DIMENSIONS - 1, stride = 1; axis >= 0; stride *= dims[axis--]) {
        int position = rank / stride % dims[axis];
        neighbours[2 * axis] = position > 0 ? rank - stride : MPI_PROC_NULL;
        neighbours[2 * axis + 1] = position < dims[axis] - 1 ? rank + stride : MPI_PROC_NULL;
    }
}

/* Multiplying by a prime that is larger than the job permutes its ranks. */
static int rank_at(int cell, int size)
{
    return cell == MPI_PROC_NULL ? cell : (int)(cell * 2147483629L % size);
}

static void neighbours_scramble(int rank, int size, const int dims[DIMENSIONS], int neighbours[FACES])
{
    int cell = 0;
    while (rank_at(cell, size) != rank)
        cell++;
    neighbours_find(cell, dims, neighbours);
    for (int face = 0; face < FACES; face++)
        neighbours[face] = rank_at(neighbours[face], size);
}

static int leader_find(int rank)
{
    MPI_Comm node;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, rank, MPI_INFO_NULL, &node);
    MPI_Bcast(&rank, 1, MPI_INT, 0, node);
    MPI_Comm_free(&node);
    return rank;
}

static int report_print(const struct whereabouts *all, int size, const int dims[DIMENSIONS], int list_ranks)
{
    int pairs = 0, crossing = 0, wrong = 0;
    for (int rank = 0; rank < size; rank++) {
        if (list_ranks)
            printf("rank %d host %s leader %d\n", rank, all[rank].host, all[rank].leader);
        wrong += all[rank].wrong_cells;
        for (int face = 0; face < FACES; face++) {
            int other = all[rank].neighbours[face];
            pairs += other != MPI_PROC_NULL;
            crossing += other != MPI_PROC_NULL && all[other].leader != all[rank].leader;
        }
    }
    printf("halo %dx%dx%d: %s, %d of %d neighbour pairs cross nodes\n", dims[0], dims[1], dims[2],
           wrong ? "WRONG" : "correct", crossing, pairs);
    return wrong != 0;
}

int main(int argc, char **argv)
{
    int rank, size, length, list_ranks = 0, scrambled = 0, understood = 1, dims[DIMENSIONS] = {0};
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    MPI_Dims_create(size, DIMENSIONS, dims);
    for (int index = 1; index < argc; index++) {
        if (strcmp(argv[index], "--ranks") == 0)
            list_ranks = 1;
        else if (strcmp(argv[index], "--scrambled") == 0)
            scrambled = 1;
        else
            understood &= sscanf(argv[index], "%5dx%5dx%5d", &dims[0], &dims[1], &dims[2]) == DIMENSIONS;
    }
    if (!understood || dims[0] < 1 || dims[1] < 1 || (long)dims[0] * dims[1] * dims[2] != size) {
        if (rank == 0)
            fprintf(stderr, "usage: halo [--ranks] [--scrambled] [AxBxC], with A x B x C = %d\n", size);
        MPI_Finalize();
        return 2;
    }

    struct whereabouts own = {.leader = leader_find(rank)};
    MPI_Get_processor_name(own.host, &length);
    if (scrambled)
        neighbours_scramble(rank, size, dims, own.neighbours);
    else
        neighbours_find(rank, dims, own.neighbours);
    own.wrong_cells = halo_exchange(rank, own.neighbours);

    struct whereabouts *all = rank == 0 ? malloc((size_t)size * sizeof own) : NULL;
    MPI_Gather(&own, sizeof own, MPI_BYTE, all, sizeof own, MPI_BYTE, 0, MPI_COMM_WORLD);
    int status = rank == 0 ? report_print(all, size, dims, list_ranks) : 0;
    free(all);
    MPI_Finalize();
    return status;
}
