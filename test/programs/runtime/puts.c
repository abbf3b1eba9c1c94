/* Persistent exchanges on a graph whose edges all go one way: from rank 0 to every other, and along a chain of those.
 *
 *   puts SCENE...
 */
#include <stdbool.h>
#include <unistd.h>

#include "check.h"
#include "persistent.h"

enum { MOST_SLOTS = 16, UNTOUCHED = 0x55 };

struct exchange {
    MPI_Request request;
    int bytes, counts[MOST_SLOTS], offsets[MOST_SLOTS], rounds;
    unsigned char *sent, *got;
};

static MPI_Comm graph;
static int rank, size, in_count, out_count, sources[2], targets[MOST_SLOTS];

/* Whole blocks of each value that a canary or a flag could have, and blocks in which all values come. */
static unsigned char byte_of(int round, int source, int target, int index)
{
    static const unsigned char even[] = {0x00, 0xff, 0x80, 0x01, 0x7f};
    return round % 2 ? even[round / 2 % 5] : (unsigned char)(round * 29 + source * 17 + target * 5 + index * 37);
}

static void exchange_make(struct exchange *exchange, int bytes, int room)
{
    *exchange = (struct exchange){.bytes = bytes, .sent = calloc((size_t)(out_count * room) + 1, 1), .got = malloc(2 * (size_t)room + 1)};
    static int rooms[2];
    for (int slot = 0; slot < MOST_SLOTS; slot++) {
        exchange->counts[slot] = bytes;
        exchange->offsets[slot] = slot * room;
    }
    rooms[0] = rooms[1] = room;
    memset(exchange->got, UNTOUCHED, 2 * (size_t)room + 1);
    PERSISTENT(Neighbor_alltoallv)(exchange->sent, exchange->counts, exchange->offsets, MPI_BYTE, exchange->got,
                                   room == bytes ? exchange->counts : rooms, exchange->offsets, MPI_BYTE, graph,
                                   MPI_INFO_NULL, &exchange->request);
}

static void exchange_start(struct exchange *exchange)
{
    /* Nothing may land between one call and the next. */
    for (int index = 0; index <= 2 * exchange->offsets[1]; index++)
        CHECK(exchange->got[index] == UNTOUCHED);
    for (int slot = 0; slot < out_count; slot++)
        for (int index = 0; index < exchange->bytes; index++)
            exchange->sent[exchange->offsets[slot] + index] = byte_of(exchange->rounds, rank, targets[slot], index);
    MPI_Start(&exchange->request);
}

static void exchange_finish(struct exchange *exchange)
{
    MPI_Wait(&exchange->request, MPI_STATUS_IGNORE);
    for (int slot = 0; slot < in_count; slot++) {
        unsigned char *block = exchange->got + exchange->offsets[slot];
        for (int index = 0; index < exchange->bytes; index++)
            CHECK(block[index] == byte_of(exchange->rounds, sources[slot], rank, index));
        memset(block, UNTOUCHED, (size_t)exchange->bytes);
    }
    exchange->rounds++;
}

static void exchange_run(struct exchange *exchange)
{
    exchange_start(exchange);
    exchange_finish(exchange);
}

static void exchange_free(struct exchange *exchange)
{
    MPI_Request_free(&exchange->request);
    free(exchange->sent);
    free(exchange->got);
}

static void once(int bytes, int room)
{
    struct exchange exchange;
    exchange_make(&exchange, bytes, room);
    exchange_run(&exchange);
    exchange_free(&exchange);
}

/* Ranks fall behind in turn, before and after their start, so that the others run as far ahead as they can. */
static void drift(void)
{
    static const int sizes[] = {0, 1, 7, 8, 15, 112, 113, 5000};
    for (size_t each = 0; each < sizeof sizes / sizeof *sizes; each++) {
        struct exchange exchange;
        exchange_make(&exchange, sizes[each], sizes[each]);
        for (int round = 0; round < 12; round++) {
            bool is_slow = (round / 2 + (int)each) % size == rank;
            if (is_slow && round % 2)
                usleep(2000);
            exchange_start(&exchange);
            if (is_slow && round % 2 == 0)
                usleep(2000);
            exchange_finish(&exchange);
        }
        exchange_free(&exchange);
    }
}

/* In turn, each rank is the only one that waits for its request while all others block in another call. */
static void stall(void)
{
    for (int bytes = 8; bytes < 1000; bytes *= 100) {
        struct exchange exchange;
        exchange_make(&exchange, bytes, bytes);
        for (int waiter = 0; waiter < size; waiter++) {
            exchange_start(&exchange);
            if (rank == waiter)
                exchange_finish(&exchange);
            MPI_Barrier(MPI_COMM_WORLD);
            if (rank != waiter)
                exchange_finish(&exchange);
        }
        exchange_free(&exchange);
    }
}

/* The others stay out of MPI until rank 0 is back from its start. */
static void compute(void)
{
    struct exchange exchange;
    exchange_make(&exchange, 800, 800);
    exchange_run(&exchange);
    MPI_Barrier(MPI_COMM_WORLD);
    if (rank == 0)
        usleep(20000);
    while (rank > 0 && access("started", F_OK) != 0)
        usleep(1000);
    exchange_start(&exchange);
    if (rank == 0)
        fclose(fopen("started", "w"));
    exchange_finish(&exchange);
    exchange_free(&exchange);
}

/* More requests than there are windows, one after the other. Odd ranks free theirs only once they have made the next. */
static void churn(void)
{
    struct exchange exchanges[2];
    for (int turn = 0; turn < 20; turn++) {
        exchange_make(&exchanges[turn % 2], 8, 8);
        if (rank % 2 && turn > 0)
            exchange_free(&exchanges[1 - turn % 2]);
        exchange_run(&exchanges[turn % 2]);
        if (rank % 2 == 0)
            exchange_free(&exchanges[turn % 2]);
    }
    if (rank % 2)
        exchange_free(&exchanges[1]);
}

/* More than there are windows at once, and MPI ends with none of them freed. */
static void crowd(void)
{
    static struct exchange exchanges[20];
    for (int index = 0; index < 20; index++)
        exchange_make(&exchanges[index], 8, 8);
    for (int index = 0; index < 20; index++)
        exchange_start(&exchanges[(index + rank) % 20]);
    for (int index = 0; index < 20; index++)
        exchange_finish(&exchanges[(index + 3 * rank) % 20]);
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    rank = rank_in(MPI_COMM_WORLD);
    size = size_of(MPI_COMM_WORLD);
    for (int source = 0; source < rank; source++)
        if (source == 0 || source == rank - 1)
            sources[in_count++] = source;
    for (int target = rank + 1; target < size; target++)
        if (rank == 0 || target == rank + 1)
            targets[out_count++] = target;
    MPI_Dist_graph_create_adjacent(MPI_COMM_WORLD, in_count, sources, MPI_UNWEIGHTED, out_count, targets, MPI_UNWEIGHTED,
                                   MPI_INFO_NULL, 0, &graph);
    for (char **scene = argv + 1; *scene; scene++) {
        if (strcmp(*scene, "drift") == 0)
            drift();
        else if (strcmp(*scene, "stall") == 0)
            stall();
        else if (strcmp(*scene, "compute") == 0)
            compute();
        else if (strcmp(*scene, "churn") == 0)
            churn();
        else if (strcmp(*scene, "crowd") == 0)
            crowd();
        else if (strcmp(*scene, "roomy") == 0)
            once(8, 16);
        else
            once(atoi(*scene), atoi(*scene));
    }
    MPI_Finalize();
    return 0;
}
