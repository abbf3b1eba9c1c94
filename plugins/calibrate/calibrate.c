/* Measures the constants of the cost model, and prints a line for each that this job's ranks allow.
 *
 * Rank 0 talks to the next and to the last rank of its node, which blocks put on the same and on another socket, and to
 * the nearest and the farthest other node. Every figure is the best of several tries.
 */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SMALL = 8, LARGE = 1 << 22, BURST = 64, TRIES = 15, PIECES = 4096, QUEUE = 512, MOST_PROBED = 8 };

static char *out, *in;
static int rank, size;

static void constant_print(const char *name, double value)
{
    if (rank == 0 && value > 0)
        printf("splace-cost %s %.4g\n", name, value);
}

/* Collective. The seconds that the slowest rank takes to swap messages with its partner, which may be MPI_PROC_NULL. */
static double swap_time(int partner, int messages, int bytes)
{
    MPI_Request requests[2 * BURST];
    MPI_Status statuses[2 * BURST];
    double best = 1e9;
    for (int try = 0; try < TRIES && partner != MPI_PROC_NULL; try++) {
        /* The first swap brings the two into step. */
        double began = 0;
        for (int turn = 0; turn < 3; turn++) {
            began = turn == 1 ? MPI_Wtime() : began;
            for (int index = 0; index < messages; index++)
                MPI_Irecv(in + index * SMALL, bytes, MPI_BYTE, partner, 0, MPI_COMM_WORLD, &requests[index]);
            for (int index = 0; index < messages; index++)
                MPI_Isend(out, bytes, MPI_BYTE, partner, 0, MPI_COMM_WORLD, &requests[messages + index]);
            MPI_Waitall(2 * messages, requests, statuses);
        }
        double seconds = (MPI_Wtime() - began) / 2;
        best = seconds < best ? seconds : best;
    }
    best = partner == MPI_PROC_NULL ? 0 : best;
    MPI_Allreduce(MPI_IN_PLACE, &best, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    return best;
}

static double pair_time(int other, int messages, int bytes)
{
    return swap_time(rank == 0 ? other : rank == other ? 0 : MPI_PROC_NULL, messages, bytes);
}

static double latency_to(int other, double overhead)
{
    double seconds = pair_time(other, 1, SMALL);
    return seconds > 2.2 * overhead ? seconds - 2 * overhead : 0.1 * seconds;
}

/* The seconds until a queue of receives is drained, from its front or from its back. */
static double drain_time(int is_from_back)
{
    static MPI_Request requests[QUEUE];
    static MPI_Status statuses[QUEUE];
    double best = 1e9;
    for (int try = 0; try < TRIES; try++) {
        for (int tag = 0; tag < QUEUE; tag++)
            MPI_Irecv(NULL, 0, MPI_BYTE, rank, tag, MPI_COMM_WORLD, &requests[tag]);
        double began = MPI_Wtime();
        for (int turn = 0; turn < QUEUE; turn++)
            MPI_Send(NULL, 0, MPI_BYTE, rank, is_from_back ? QUEUE - 1 - turn : turn, MPI_COMM_WORLD);
        MPI_Waitall(QUEUE, requests, statuses);
        double seconds = MPI_Wtime() - began;
        best = seconds < best ? seconds : best;
    }
    return best;
}

/* A library that hashes its queue has no such cost, which a tiny figure stands for. */
static void matching_measure(void)
{
    double seconds = (drain_time(1) - drain_time(0)) / (QUEUE * (QUEUE - 1) / 2);
    constant_print("matchLatency", seconds > 1e-12 ? seconds : 1e-12);
}

static void copying_measure(void)
{
    /* Through a pointer, so that the compiler can neither drop nor inline it. */
    void *(*volatile copy)(void *, const void *, size_t) = memcpy;
    double whole = 1e9, pieces = 1e9;
    for (int try = 0; try < TRIES; try++) {
        double began = MPI_Wtime();
        copy(in, out, LARGE);
        double middle = MPI_Wtime();
        for (int piece = 0; piece < PIECES; piece++)
            copy(in + piece * SMALL, out + piece * 64, SMALL);
        double end = MPI_Wtime();
        whole = middle - began < whole ? middle - began : whole;
        pieces = end - middle < pieces ? end - middle : pieces;
    }
    constant_print("copyBandwidth", LARGE / whole);
    constant_print("copyLatency", pieces / PIECES);
}

/* Lists the ranks whose node's first rank is "leader", and returns how many there are. */
static int members_find(const int *leaders, int leader, int *members)
{
    int count = 0;
    for (int other = 0; other < size; other++)
        if (leaders[other] == leader)
            members[count++] = other;
    return count;
}

/* The i-th of one list is the partner of the i-th of the other. */
static double crowd_time(const int *first, const int *second, int pairs)
{
    int partner = MPI_PROC_NULL;
    for (int pair = 0; pair < pairs; pair++)
        partner = rank == first[pair] ? second[pair] : rank == second[pair] ? first[pair] : partner;
    return swap_time(partner, 1, LARGE);
}

static void node_measure(const int *near, int count, double overhead)
{
    constant_print("socketLatency", latency_to(near[1], overhead));
    constant_print("nodeLatency", latency_to(near[count - 1], overhead));
    constant_print("socketBandwidth", LARGE / pair_time(near[1], 1, LARGE));
    constant_print("nodeBandwidth", LARGE / pair_time(near[count - 1], 1, LARGE));
    constant_print("memoryBandwidth", 2.0 * (count / 2) * LARGE / crowd_time(near, near + count / 2, count / 2));
}

static void network_measure(const int *leaders, const int *near, int near_count, double overhead)
{
    int nearest = 0, *far = calloc((size_t)size, sizeof *far);
    double shortest = 1e9, longest = 0;
    for (int other = 1, probed = 0; other < size; other++) {
        /* The first few nodes, and the last. */
        if (leaders[other] != other || (probed++ >= MOST_PROBED && other != leaders[size - 1]))
            continue;
        double seconds = latency_to(other, overhead);
        nearest = seconds < shortest ? other : nearest;
        shortest = seconds < shortest ? seconds : shortest;
        longest = seconds > longest ? seconds : longest;
    }
    int far_count = members_find(leaders, nearest, far), pairs = far_count < near_count ? far_count : near_count;
    constant_print("networkLatency", shortest);
    /* A node that is clearly farther is taken to be on another leaf, two more switches away. */
    constant_print("switchLatency", longest > 1.1 * shortest ? (longest - shortest) / 2 : 0);
    constant_print("networkBandwidth", LARGE / pair_time(nearest, 1, LARGE));
    constant_print("injectionBandwidth", (double)pairs * LARGE / crowd_time(near, far, pairs));
    free(far);
}

int main(int argc, char **argv)
{
    MPI_Comm node;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    out = memset(malloc(LARGE), 1, LARGE);
    in = memset(malloc(LARGE), 2, LARGE);
    int leader = rank, *leaders = calloc((size_t)size, sizeof *leaders), *near = calloc((size_t)size, sizeof *near);
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, rank, MPI_INFO_NULL, &node);
    MPI_Bcast(&leader, 1, MPI_INT, 0, node);
    MPI_Allgather(&leader, 1, MPI_INT, leaders, 1, MPI_INT, MPI_COMM_WORLD);
    int near_count = members_find(leaders, 0, near);
    if (rank == 0) {
        copying_measure();
        matching_measure();
    }
    double overhead =
        size > 1 ? (pair_time(size - 1, BURST, SMALL) - pair_time(size - 1, BURST / 2, SMALL)) / BURST : 0;
    constant_print("overhead", overhead);
    if (near_count > 1)
        node_measure(near, near_count, overhead);
    if (near_count < size)
        network_measure(leaders, near, near_count, overhead);
    MPI_Finalize();
    return 0;
}
