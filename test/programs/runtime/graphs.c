/* Makes one graph in each of MPI's ways, checks that every vertex has its own lists whoever plays it, and prints the
 * vertex of each world rank.
 *
 *   graphs REORDER SOURCE TARGET SOURCE TARGET...
 *
 * An edge weighs one more than its place in the list.
 */
#include "check.h"

enum { MOST = 64 };

static int edge_count, ends[2][MOST], weights[MOST];

struct list {
    int count, ranks[MOST], weights[MOST];
};

/* "side" is 0 for the edges that leave the vertex, and 1 for those that enter it. */
static struct list list_of(int vertex, int side)
{
    struct list list = {0};
    for (int edge = 0; edge < edge_count; edge++) {
        if (ends[side][edge] != vertex)
            continue;
        list.ranks[list.count] = ends[1 - side][edge];
        list.weights[list.count++] = weights[edge];
    }
    return list;
}

static void list_check(const struct list *found, const struct list *wanted, int is_ordered, int is_weighted)
{
    CHECK(found->count == wanted->count);
    for (int index = 0; index < wanted->count; index++) {
        int at = is_ordered ? index : 0;
        while (!is_ordered && at < found->count && found->weights[at] != wanted->weights[index])
            at++;
        CHECK(at < found->count && found->ranks[at] == wanted->ranks[index]);
        CHECK(!is_weighted || found->weights[at] == wanted->weights[index]);
    }
}

static void distributed_check(const char *title, MPI_Comm graph, int is_ordered, int is_weighted)
{
    int vertex = rank_in(graph), has_weights, heard[MOST];
    struct list in, out, sources = list_of(vertex, 1), targets = list_of(vertex, 0);
    MPI_Errhandler handler;
    MPI_Dist_graph_neighbors_count(graph, &in.count, &out.count, &has_weights);
    CHECK(!has_weights == !is_weighted);
    MPI_Dist_graph_neighbors(graph, in.count, in.ranks, in.weights, out.count, out.ranks, out.weights);
    list_check(&in, &sources, is_ordered, is_weighted);
    list_check(&out, &targets, is_ordered, is_weighted);
    MPI_Neighbor_allgather(&vertex, 1, MPI_INT, heard, 1, MPI_INT, graph);
    CHECK(memcmp(heard, in.ranks, (size_t)in.count * sizeof(int)) == 0);
    MPI_Comm_get_errhandler(graph, &handler);
    CHECK(handler == MPI_ERRORS_ARE_FATAL);
    values_print(title, vertex);
    MPI_Comm_free(&graph);
}

static void whole_graph_check(int size, int reorder)
{
    int index[MOST], edges[MOST], count = 0;
    MPI_Comm graph;
    for (int vertex = 0; vertex < size; index[vertex++] = count) {
        struct list targets = list_of(vertex, 0);
        memcpy(edges + count, targets.ranks, (size_t)targets.count * sizeof(int));
        count += targets.count;
    }
    MPI_Graph_create(MPI_COMM_WORLD, size, index, edges, reorder, &graph);
    struct list found, wanted = list_of(rank_in(graph), 0);
    MPI_Graph_neighbors_count(graph, rank_in(graph), &found.count);
    MPI_Graph_neighbors(graph, rank_in(graph), found.count, found.ranks);
    list_check(&found, &wanted, 1, 0);
    values_print("whole", rank_in(graph));
}

int main(int argc, char **argv)
{
    MPI_Comm graph;
    MPI_Init(&argc, &argv);
    int rank = rank_in(MPI_COMM_WORLD), size = size_of(MPI_COMM_WORLD), reorder = atoi(argv[1]), ones[MOST];
    for (; 3 + 2 * edge_count < argc; edge_count++) {
        ends[0][edge_count] = atoi(argv[2 + 2 * edge_count]);
        ends[1][edge_count] = atoi(argv[3 + 2 * edge_count]);
        weights[edge_count] = edge_count + 1;
        ones[edge_count] = 1;
    }
    struct list in = list_of(rank, 1), out = list_of(rank, 0);
    MPI_Dist_graph_create_adjacent(MPI_COMM_WORLD, in.count, in.ranks, in.weights, out.count, out.ranks, out.weights,
                                   MPI_INFO_NULL, reorder, &graph);
    distributed_check("adjacent", graph, 1, 1);
    MPI_Dist_graph_create_adjacent(MPI_COMM_WORLD, in.count, in.ranks, MPI_UNWEIGHTED, out.count, out.ranks,
                                   MPI_UNWEIGHTED, MPI_INFO_NULL, reorder, &graph);
    distributed_check("unweighted", graph, 1, 0);
    MPI_Dist_graph_create(MPI_COMM_WORLD, 1, &rank, &out.count, out.ranks, out.weights, MPI_INFO_NULL, reorder, &graph);
    distributed_check("by-sources", graph, 0, 1);
    MPI_Dist_graph_create(MPI_COMM_WORLD, rank == 0 ? edge_count : 0, ends[0], ones, ends[1],
                          rank == 0 ? weights : MPI_WEIGHTS_EMPTY, MPI_INFO_NULL, reorder, &graph);
    distributed_check("by-one", graph, 0, 1);
    whole_graph_check(size, reorder);
    MPI_Finalize();
    return 0;
}
