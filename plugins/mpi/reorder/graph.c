/* A graph takes the permutation that the plan has for it. The vertices keep their edges and change their processes
 * (Hoefler et al., 2011), so each vertex's lists travel to its new owner.
 */
#include "core/fingerprint.h"
#include "core/plan.h"
#include "core/summary.h"
#include "reorder/move.h"
#include "reorder/reorder.h"

/* Collective. Returns the vertex that this process is to play, or -1 in all processes. */
static int vertex_find(MPI_Comm comm, const struct neighbours *own)
{
    struct plan_record record = fingerprint_match(comm, PLAN_GRAPH, fingerprint_find(comm, own, DISTINCT_EDGES), NULL);
    return fingerprint_agree(comm, record.words ? record.words[MATCH_NUMBER] : -1) ? record.words[MATCH_WORDS] : -1;
}

/* Collective. If ranks are to move, it gives the processes in the order of the vertices that they are to play, and
 * returns this process's lists in the first topology. Else it returns NULL in all processes.
 */
static struct neighbours *graph_permute(struct move *move, int reorder, MPI_Comm *permuted)
{
    int size;
    PMPI_Comm_size(move->comm, &size);
    move->kept_event = EVENT_GRAPH_KEPT;
    move->shape.may_fail = true;
    text_add(&move->shape, "%d", size);
    if (!move_is_allowed(move, reorder))
        return NULL;
    struct neighbours *own = neighbours_query(move->comm);
    if (move_has_memory(move, own != NULL)) {
        int vertex = vertex_find(move->comm, own);
        if (vertex < 0)
            move_refuse(move, plan_identity() ? CAUSE_UNPLANNED_GRAPH : CAUSE_NO_PLAN);
        else if (move_permute(move, vertex, permuted))
            return own;
    }
    neighbours_free(own);
    return NULL;
}

static void graph_replace(struct move *move, MPI_Comm *permuted, int result, MPI_Comm *replacement)
{
    if (move_replace(move, permuted, result, replacement) && move->rank == 0)
        summary_note(FIELDS(EVENT_GRAPH_REORDERED, move_shape(move)));
}

/* The rank in "permuted" of the process that holds the lists of this process's new vertex. A wildcard receive would
 * find it too, but those can hang in MVAPICH 4.1.
 */
static int old_owner_find(MPI_Comm first, MPI_Comm permuted)
{
    MPI_Group before, after;
    int vertex, owner;
    PMPI_Comm_rank(permuted, &vertex);
    PMPI_Comm_group(first, &before);
    PMPI_Comm_group(permuted, &after);
    PMPI_Group_translate_ranks(before, 1, &vertex, after, &owner);
    PMPI_Group_free(&before);
    PMPI_Group_free(&after);
    return owner;
}

/* Collective. In the permuted communicator a vertex's new owner has the rank that its old owner had in the first.
 * Returns NULL in all processes if one has no memory for its new lists.
 */
static struct neighbours *lists_move(const struct move *move, MPI_Comm permuted, const struct neighbours *old)
{
    int sizes[] = {old->in_count, old->out_count}, arriving[2], source = old_owner_find(move->comm, permuted);
    PMPI_Sendrecv(sizes, 2, MPI_INT, move->rank, 0, arriving, 2, MPI_INT, source, 0, permuted, MPI_STATUS_IGNORE);
    struct neighbours *moved = neighbours_try_create(MPI_DIST_GRAPH, arriving[0], arriving[1]);
    if (!move_has_memory(move, moved != NULL)) {
        neighbours_free(moved);
        return NULL;
    }
    PMPI_Sendrecv(old->lists, 2 * (sizes[0] + sizes[1]), MPI_INT, move->rank, 1, moved->lists,
                  2 * (arriving[0] + arriving[1]), MPI_INT, source, 1, permuted, MPI_STATUS_IGNORE);
    return moved;
}

static MPI_Comm distributed_reorder(MPI_Comm comm, bool is_weighted, MPI_Info info, int reorder)
{
    struct move move = {.comm = comm};
    MPI_Comm permuted, made;
    struct neighbours *old = graph_permute(&move, reorder, &permuted);
    struct neighbours *own = old ? lists_move(&move, permuted, old) : NULL;
    if (own) {
        int result = PMPI_Dist_graph_create_adjacent(
            permuted, own->in_count, own->sources, is_weighted ? own->source_weights : MPI_UNWEIGHTED, own->out_count,
            own->targets, is_weighted ? own->target_weights : MPI_UNWEIGHTED, info, 0, &made);
        graph_replace(&move, &permuted, result, &made);
    } else if (old) {
        PMPI_Comm_free(&permuted);
    }
    neighbours_free(old);
    neighbours_free(own);
    return move_finish(&move, reorder);
}

int reorder_graph_create(MPI_Comm old, int vertices, const int index[], const int edges[], int reorder, MPI_Comm *made)
{
    int result = PMPI_Graph_create(old, vertices, index, edges, move_library_flag(reorder), made);
    if (result != MPI_SUCCESS || *made == MPI_COMM_NULL)
        return result;
    struct move move = {.comm = *made};
    MPI_Comm permuted;
    struct neighbours *own = graph_permute(&move, reorder, &permuted);
    if (own)
        graph_replace(&move, &permuted, PMPI_Graph_create(permuted, vertices, index, edges, 0, made), made);
    neighbours_free(own);
    *made = move_finish(&move, reorder);
    return result;
}

int reorder_dist_graph_create(MPI_Comm old, int count, const int sources[], const int degrees[], const int targets[],
                              const int weights[], MPI_Info info, int reorder, MPI_Comm *made)
{
    int result =
        PMPI_Dist_graph_create(old, count, sources, degrees, targets, weights, info, move_library_flag(reorder), made);
    if (result == MPI_SUCCESS)
        *made = distributed_reorder(*made, weights != MPI_UNWEIGHTED, info, reorder);
    return result;
}

int reorder_dist_graph_create_adjacent(MPI_Comm old, int in_count, const int sources[], const int source_weights[],
                                       int out_count, const int targets[], const int target_weights[], MPI_Info info,
                                       int reorder, MPI_Comm *made)
{
    int result = PMPI_Dist_graph_create_adjacent(old, in_count, sources, source_weights, out_count, targets,
                                                 target_weights, info, move_library_flag(reorder), made);
    if (result == MPI_SUCCESS)
        *made = distributed_reorder(*made, source_weights != MPI_UNWEIGHTED, info, reorder);
    return result;
}
