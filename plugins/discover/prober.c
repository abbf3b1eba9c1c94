/* Times sets of flows between nodes, for `splace fabric discover --measure`. There is one rank on each node.
 *
 * Rank 0 prints "splace-ready NODE...", with Slurm's name for the node of each rank. Then, until its input ends:
 *
 *   it reads    MICROSECONDS MESSAGE_BYTES MOST_MESSAGES TARGET...    one target for each rank, or -1 for none
 *   it prints   splace-round RATE BYTES ...                           for each rank, what arrived there
 *
 * No two ranks may have one target. A rate is in bytes a second, and leaves out the start of the round.
 */
#define _POSIX_C_SOURCE 200809L

#include <mpi.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Messages under way in one flow: enough to fill a link, and few enough that queues soon drain. */
#define WINDOW 4
/* In this share of a round the flows start and the queues fill. */
#define WARM_UP 0.25
#define NAME_SIZE 256
#define IDLE_NAP 5e-4
/* A shorter sleep would last much longer than was asked. */
#define SHORTEST_NAP 4e-4
#define NAPS_IN_A_ROUND 200

enum { MICROSECONDS, MESSAGE_BYTES, MOST_MESSAGES, TARGETS };
enum { GREETING, DATA };

struct sender {
    int target, messages_left;
    /* Each of the receiver's open requests is closed by an empty message. */
    int ends_left;
};

/* The bytes that had arrived at the end of the warm-up and of the round. Between two arrivals they grow evenly. */
struct meter {
    double marks[2], bytes_at[2];
    double last_arrival, bytes;
};

static int rank, size;

static void *allocate(size_t bytes)
{
    void *memory = malloc(bytes);
    if (!memory) {
        fprintf(stderr, "splace: error: the prober has no memory\n");
        MPI_Abort(MPI_COMM_WORLD, 1);
    }
    /* Pages are mapped now, and not while the clock runs. */
    return memset(memory, 1, bytes);
}

/* MPI's own waits spin, which starves the kernel's network threads on a node that is short of cores. */
static void nap(double seconds)
{
    if (seconds < SHORTEST_NAP)
        sched_yield();
    else
        nanosleep(&(struct timespec){.tv_nsec = (long)(seconds * 1e9)}, NULL);
}

static void await(MPI_Request *request, double nap_seconds)
{
    for (int is_done; MPI_Test(request, &is_done, MPI_STATUS_IGNORE), !is_done;)
        nap(nap_seconds);
}

static void meter_add(struct meter *meter, double now, int bytes)
{
    for (int index = 0; index < 2; index++) {
        double since = meter->marks[index] - meter->last_arrival;
        double share = now > meter->marks[index] ? since / (now - meter->last_arrival) : 1;
        if (since > 0)
            meter->bytes_at[index] = meter->bytes + share * bytes;
    }
    meter->last_arrival = now;
    meter->bytes += bytes;
}

/* A synchronous send ends only once it is matched, so nothing piles up in the library or the kernel. */
static void send_next(struct sender *sender, const char *data, int bytes, bool is_over, MPI_Request *request)
{
    if (!is_over && sender->messages_left > 0) {
        sender->messages_left--;
        MPI_Issend(data, bytes, MPI_BYTE, sender->target, DATA, MPI_COMM_WORLD, request);
    } else if (sender->ends_left > 0) {
        sender->ends_left--;
        MPI_Isend(data, 0, MPI_BYTE, sender->target, DATA, MPI_COMM_WORLD, request);
    }
}

/* Libraries connect two ranks at their first message, so that one is not timed. */
static void start_together(int source, int target, double nap_seconds)
{
    MPI_Request received, sent, gathered;
    MPI_Irecv(NULL, 0, MPI_BYTE, source, GREETING, MPI_COMM_WORLD, &received);
    MPI_Issend(NULL, 0, MPI_BYTE, target, GREETING, MPI_COMM_WORLD, &sent);
    await(&received, nap_seconds);
    await(&sent, nap_seconds);
    MPI_Ibarrier(MPI_COMM_WORLD, &gathered);
    await(&gathered, nap_seconds);
}

static struct meter exchange(const int *order, int source, int target, char *buffers)
{
    int bytes = order[MESSAGE_BYTES];
    double seconds = order[MICROSECONDS] * 1e-6, start = MPI_Wtime();
    struct meter meter = {.marks = {WARM_UP * seconds, seconds}};
    struct sender sender = {target, order[MOST_MESSAGES], WINDOW};
    const char *data = buffers + (size_t)WINDOW * bytes;
    /* The receives come first, and then the sends. */
    MPI_Request requests[2 * WINDOW];
    for (int slot = 0; slot < WINDOW; slot++) {
        requests[slot] = requests[WINDOW + slot] = MPI_REQUEST_NULL;
        if (source != MPI_PROC_NULL)
            MPI_Irecv(buffers + (size_t)slot * bytes, bytes, MPI_BYTE, source, DATA, MPI_COMM_WORLD, &requests[slot]);
        if (target != MPI_PROC_NULL)
            send_next(&sender, data, bytes, false, &requests[WINDOW + slot]);
    }
    for (;;) {
        int slot, is_done, arrived;
        MPI_Status status;
        MPI_Testany(2 * WINDOW, requests, &slot, &is_done, &status);
        double now = MPI_Wtime() - start;
        if (!is_done) {
            nap(seconds / NAPS_IN_A_ROUND);
        } else if (slot == MPI_UNDEFINED) {
            return meter;
        } else if (slot >= WINDOW) {
            send_next(&sender, data, bytes, now > seconds, &requests[slot]);
        } else if (MPI_Get_count(&status, MPI_BYTE, &arrived), arrived > 0) {
            meter_add(&meter, now, arrived);
            MPI_Irecv(buffers + (size_t)slot * bytes, bytes, MPI_BYTE, source, DATA, MPI_COMM_WORLD, &requests[slot]);
        }
    }
}

static void run_round(const int *order, char *buffers, double *results)
{
    int source = MPI_PROC_NULL, target = order[TARGETS + rank] < 0 ? MPI_PROC_NULL : order[TARGETS + rank];
    for (int other = 0; other < size; other++)
        if (order[TARGETS + other] == rank)
            source = other;
    start_together(source, target, order[MICROSECONDS] * 1e-6 / NAPS_IN_A_ROUND);
    struct meter meter = exchange(order, source, target, buffers);
    double result[] = {(meter.bytes_at[1] - meter.bytes_at[0]) / (meter.marks[1] - meter.marks[0]), meter.bytes};
    MPI_Request request;
    MPI_Igather(result, 2, MPI_DOUBLE, results, 2, MPI_DOUBLE, 0, MPI_COMM_WORLD, &request);
    await(&request, IDLE_NAP);
    if (rank != 0)
        return;
    printf("splace-round");
    for (int index = 0; index < 2 * size; index++)
        printf(" %.0f", results[index]);
    printf("\n");
    fflush(stdout);
}

/* False once the input has ended, which it also does if splace is killed. */
static bool receive_order(int *order)
{
    bool is_whole = true;
    for (int index = 0; rank == 0 && is_whole && index < TARGETS + size; index++)
        is_whole = scanf("%d", &order[index]) == 1;
    if (!is_whole)
        order[MICROSECONDS] = 0;
    MPI_Request request;
    MPI_Ibcast(order, TARGETS + size, MPI_INT, 0, MPI_COMM_WORLD, &request);
    await(&request, IDLE_NAP);
    return order[MICROSECONDS] > 0;
}

static void announce_nodes(void)
{
    const char *node = getenv("SLURMD_NODENAME");
    char name[NAME_SIZE] = {0}, *names = allocate((size_t)(rank == 0 ? size : 1) * NAME_SIZE);
    snprintf(name, sizeof name, "%s", node ? node : "-");
    MPI_Request request;
    MPI_Igather(name, NAME_SIZE, MPI_CHAR, names, NAME_SIZE, MPI_CHAR, 0, MPI_COMM_WORLD, &request);
    await(&request, IDLE_NAP);
    if (rank == 0) {
        printf("splace-ready");
        for (int index = 0; index < size; index++)
            printf(" %s", names + (size_t)index * NAME_SIZE);
        printf("\n");
        fflush(stdout);
    }
    free(names);
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    announce_nodes();
    int *order = allocate((TARGETS + (size_t)size) * sizeof *order), room = 0;
    double *results = allocate(2 * (size_t)size * sizeof *results);
    /* They outlive a round, so that the library registers them with the adapter only once. */
    char *buffers = NULL;
    while (receive_order(order)) {
        if (order[MESSAGE_BYTES] > room) {
            free(buffers);
            room = order[MESSAGE_BYTES];
            buffers = allocate((size_t)(WINDOW + 1) * room);
        }
        run_round(order, buffers, results);
    }
    free(buffers);
    free(results);
    free(order);
    MPI_Finalize();
    return 0;
}
