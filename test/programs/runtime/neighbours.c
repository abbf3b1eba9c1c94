/* Calls every neighbourhood collective in every form on each topology of a file, and checks each byte of the result
 * against the standard's rule. A line of the file has a rank in the topology for each process, and then either
 *
 *   0 EDGES SOURCE TARGET...       or       DIMENSIONS LENGTH PERIODIC...
 */
#include "check.h"
#include "persistent.h"

enum operation { ALLGATHER, ALLGATHERV, ALLTOALL, ALLTOALLV, ALLTOALLW, OPERATIONS };
enum form { BLOCKING, NONBLOCKING, REPEATED, FORMS };
enum { MOST_SLOTS = 40, MOST_ITEMS = 5, ROOM = 3 * MOST_ITEMS * MOST_SLOTS + 8, MARGIN = 4, UNTOUCHED = -1 };

/* The two ends of an edge give it one label. */
struct edges {
    int count, peers[MOST_SLOTS], labels[MOST_SLOTS];
};

struct side {
    int values[ROOM], counts[MOST_SLOTS], offsets[MOST_SLOTS], stride;
    MPI_Aint bytes[MOST_SLOTS];
    MPI_Datatype type, types[MOST_SLOTS];
};

struct trial {
    enum operation operation;
    int count;
    struct side sent, got, wanted;
    MPI_Request request;
};

static struct edges in, out;
static int rank;

static int number_read(FILE *file)
{
    int number;
    CHECK(fscanf(file, "%d", &number) == 1);
    return number;
}

static void edge_add(struct edges *edges, int peer, int label)
{
    for (int slot = 0; slot < edges->count && label < 0; slot++)
        label -= edges->peers[slot] == peer;
    edges->peers[edges->count] = peer;
    edges->labels[edges->count++] = abs(label);
}

static MPI_Comm topology_read(FILE *file, MPI_Comm ordered)
{
    int dimensions = number_read(file), dims[4], periods[4];
    MPI_Comm made;
    in.count = out.count = 0;
    for (int edge = dimensions == 0 ? number_read(file) : 0; edge > 0; edge--) {
        int source = number_read(file), target = number_read(file);
        if (source == rank)
            edge_add(&out, target, -1);
        if (target == rank)
            edge_add(&in, source, -1);
    }
    if (dimensions == 0) {
        MPI_Dist_graph_create_adjacent(ordered, in.count, in.peers, MPI_UNWEIGHTED, out.count, out.peers, MPI_UNWEIGHTED,
                                       MPI_INFO_NULL, 0, &made);
        return made;
    }
    for (int axis = 0; axis < dimensions; axis++) {
        dims[axis] = number_read(file);
        periods[axis] = number_read(file);
    }
    MPI_Cart_create(ordered, dimensions, dims, periods, 0, &made);
    for (int slot = 0, ends[2]; slot < 2 * dimensions; slot++) {
        MPI_Cart_shift(made, slot / 2, 1, &ends[0], &ends[1]);
        edge_add(&out, ends[slot % 2], slot);
        edge_add(&in, ends[slot % 2], slot ^ 1);
    }
    return made;
}

/* One int in every three, and before the address that it is given. */
static MPI_Datatype gapped_create(void)
{
    MPI_Datatype early, gapped;
    MPI_Type_create_hindexed_block(1, 1, (MPI_Aint[]){-(MPI_Aint)sizeof(int)}, MPI_INT, &early);
    MPI_Type_create_resized(early, -(MPI_Aint)sizeof(int), 3 * sizeof(int), &gapped);
    MPI_Type_commit(&gapped);
    MPI_Type_free(&early);
    return gapped;
}

static void side_fill(struct side *side, const struct trial *trial, const struct edges *edges, int salt)
{
    int is_gather = trial->operation <= ALLGATHERV, is_regular = trial->operation == ALLGATHER || trial->operation == ALLTOALL;
    int slots = is_gather && edges == &out ? 1 : edges->count;
    for (int index = 0; index < ROOM; index++)
        side->values[index] = UNTOUCHED;
    for (int slot = 0; slot < slots; slot++) {
        int source = edges == &out ? rank : edges->peers[slot], target = edges == &out ? edges->peers[slot] : rank;
        int name = abs(is_gather ? source : (source * 16 + target) * 16 + edges->labels[slot]);
        side->counts[slot] = is_regular ? trial->count : (name * 7 + source) % MOST_ITEMS;
        side->offsets[slot] = is_regular ? slot * trial->count : (slots - 1 - slot) * MOST_ITEMS;
        side->bytes[slot] = side->offsets[slot] * side->stride * (MPI_Aint)sizeof(int);
        side->types[slot] = side->type;
        for (int item = 0; item < side->counts[slot] && source != MPI_PROC_NULL && side != &trial->got; item++)
            side->values[MARGIN + (side->offsets[slot] + item) * side->stride - (side->stride > 1)] = (salt * 4096 + name) * 8 + item;
    }
}

static void trial_fill(struct trial *trial, int salt)
{
    side_fill(&trial->sent, trial, &out, salt);
    side_fill(&trial->got, trial, &in, salt);
    side_fill(&trial->wanted, trial, &in, salt);
}

#define CALL(form, name, lower, ...)                                                                                   \
    (form == BLOCKING      ? MPI_##name(__VA_ARGS__, comm)                                                             \
     : form == NONBLOCKING ? MPI_I##lower(__VA_ARGS__, comm, &trial->request)                                          \
                           : PERSISTENT(name)(__VA_ARGS__, comm, MPI_INFO_NULL, &trial->request))

static void trial_call(struct trial *trial, enum form form, MPI_Comm comm)
{
    struct side *s = &trial->sent, *r = &trial->got;
    int *from = s->values + MARGIN, *to = r->values + MARGIN, count = trial->count;
    if (trial->operation == ALLGATHER)
        CALL(form, Neighbor_allgather, neighbor_allgather, from, count, s->type, to, count, r->type);
    else if (trial->operation == ALLGATHERV)
        CALL(form, Neighbor_allgatherv, neighbor_allgatherv, from, s->counts[0], s->type, to, r->counts, r->offsets, r->type);
    else if (trial->operation == ALLTOALL)
        CALL(form, Neighbor_alltoall, neighbor_alltoall, from, count, s->type, to, count, r->type);
    else if (trial->operation == ALLTOALLV)
        CALL(form, Neighbor_alltoallv, neighbor_alltoallv, from, s->counts, s->offsets, s->type, to, r->counts, r->offsets, r->type);
    else
        CALL(form, Neighbor_alltoallw, neighbor_alltoallw, from, s->counts, s->bytes, s->types, to, r->counts, r->bytes, r->types);
}

/* Finishes a request in one of MPI's ways. */
static void request_finish(MPI_Request *request, int way)
{
    int done = 0, index;
    if (way % 5 == 0)
        MPI_Wait(request, MPI_STATUS_IGNORE);
    else if (way % 5 == 1)
        MPI_Waitall(1, request, MPI_STATUSES_IGNORE);
    else if (way % 5 == 2)
        MPI_Waitany(1, request, &index, MPI_STATUS_IGNORE);
    else if (way % 5 == 3)
        MPI_Waitsome(1, request, &done, &index, MPI_STATUSES_IGNORE);
    else
        while (!done)
            MPI_Test(request, &done, MPI_STATUS_IGNORE);
}

/* All the trials of a form are in flight together, and ranks start and finish them in different orders. */
static void form_check(MPI_Comm *comm, enum form form)
{
    enum { TRIALS = OPERATIONS + 1 };
    static struct trial trials[TRIALS];
    MPI_Datatype gapped = gapped_create();
    for (int index = 0; index < TRIALS; index++) {
        struct trial *trial = &trials[index];
        *trial = (struct trial){index < OPERATIONS ? index : ALLTOALL, index < OPERATIONS ? 3 : 0, .request = MPI_REQUEST_NULL};
        trial->sent.stride = (rank + index + form) % 2 ? 3 : 1;
        trial->got.stride = trial->wanted.stride = (rank + index + form) % 3 ? 1 : 3;
        trial->sent.type = trial->sent.stride > 1 ? gapped : MPI_INT;
        trial->got.type = trial->got.stride > 1 ? gapped : MPI_INT;
        trial_fill(trial, index);
        trial_call(trial, form, *comm);
    }
    MPI_Type_free(&gapped);
    for (int round = 0; round < (form == REPEATED ? 2 : 1); round++) {
        for (int turn = 0; turn < TRIALS && form == REPEATED; turn++) {
            trial_fill(&trials[(turn + rank) % TRIALS], round + (turn + rank) % TRIALS);
            MPI_Start(&trials[(turn + rank) % TRIALS].request);
        }
        if (round == 1)
            MPI_Comm_free(comm);
        for (int turn = 0; turn < TRIALS; turn++) {
            struct trial *trial = &trials[(turn + 2 * rank) % TRIALS];
            request_finish(&trial->request, turn + rank);
            CHECK(memcmp(trial->got.values, trial->wanted.values, sizeof trial->got.values) == 0);
        }
    }
    for (int index = 0; index < TRIALS && form == REPEATED; index++)
        MPI_Request_free(&trials[index].request);
}

int main(int argc, char **argv)
{
    MPI_Comm ordered, topology;
    MPI_Init(&argc, &argv);
    FILE *file = fopen(argv[1], "r");
    for (int cases = number_read(file); cases > 0; cases--) {
        for (int process = 0, key; process < size_of(MPI_COMM_WORLD); process++)
            key = number_read(file), rank = process == rank_in(MPI_COMM_WORLD) ? key : rank;
        MPI_Comm_split(MPI_COMM_WORLD, 0, rank, &ordered);
        topology = topology_read(file, ordered);
        for (enum form form = BLOCKING; form < FORMS; form++)
            form_check(&topology, form);
        MPI_Comm_free(&ordered);
    }
    MPI_Finalize();
    return 0;
}
