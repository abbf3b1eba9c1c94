#include "record/structure.h"

#include <inttypes.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "base/hash.h"
#include "base/lock.h"
#include "core/world.h"
#include "record/account.h"
#include "record/section.h"

enum { MOST_TOPOLOGIES = 1024 };

/* The sums that the ranks of a topology form. */
enum { VERTICES, FAILURES, REFUSALS, SUMS };

struct description {
    struct text lines;
    struct description *_Atomic next;
};

static struct table described;
static struct description *_Atomic first, *_Atomic *last = &first;
static int topology_keyval;

void structure_open(void)
{
    PMPI_Comm_create_keyval(MPI_COMM_DUP_FN, MPI_COMM_NULL_DELETE_FN, &topology_keyval, NULL);
}

static void description_free(void *memory)
{
    struct description *description = memory;
    text_clear(&description->lines);
    free(description);
}

/* Takes the lines over. Returns false if memory runs out. */
static bool lines_keep(uint64_t name, struct text *lines)
{
    struct description *made = lines->has_failed ? NULL : calloc(1, sizeof *made);
    if (!made) {
        text_clear(lines);
        return false;
    }
    lock_take();
    *made = (struct description){.lines = *lines};
    struct description *kept = table_try_add(&described, name, made);
    if (kept == made) {
        *last = made;
        last = &made->next;
    }
    lock_release();
    if (kept != made)
        description_free(made);
    return kept != NULL;
}

static void ranks_print(struct text *text, const int *ranks, int count)
{
    for (int index = 0; index < count; index++)
        text_add(text, " %d", ranks[index] == MPI_PROC_NULL ? -1 : ranks[index]);
}

static void vertex_print(struct text *text, const struct neighbours *own, int rank, int former_rank)
{
    text_add(text, " %d %d %d %d", rank, former_rank, own->in_count, own->out_count);
    ranks_print(text, own->sources, own->in_count);
    ranks_print(text, own->targets, own->out_count);
    text_add_numbers(text, own->target_weights, own->is_weighted ? own->out_count : 0);
}

static void shape_print(struct text *text, MPI_Comm comm, const struct neighbours *own, bool may_reorder)
{
    const char *kind = own->kind == MPI_CART ? "cartesian" : own->kind == MPI_GRAPH ? "graph" : "distributed";
    int size, dimensions = own->kind == MPI_CART ? own->out_count / 2 : 0;
    PMPI_Comm_size(comm, &size);
    text_add(text, " %s %d %d", kind, size, may_reorder);
    if (dimensions == 0)
        return;
    int *grid = calloc(3 * (size_t)dimensions, sizeof *grid);
    text->has_failed |= !grid;
    if (!grid)
        return;
    PMPI_Cart_get(comm, dimensions, grid, grid + dimensions, grid + 2 * dimensions);
    for (int axis = 0; axis < dimensions; axis++)
        text_add(text, " %d %d", grid[axis], grid[dimensions + axis] != 0);
    free(grid);
}

/* Collective. All ranks get the same name, which is 0 if one lacks memory, or lacks room for a topology that is new. */
static uint64_t name_agree(MPI_Comm comm, const struct text *shape, const struct text *vertex)
{
    bool has_failed = !shape->data || shape->has_failed || vertex->has_failed;
    lock_take();
    uint64_t own[SUMS] = {[FAILURES] = has_failed, [REFUSALS] = described.count >= MOST_TOPOLOGIES}, all[SUMS];
    lock_release();
    if (has_failed)
        section_stop();
    else
        own[VERTICES] = hash_wide(hash_wide_text(vertex->data), (uint64_t)world.rank);
    PMPI_Allreduce(own, all, SUMS, MPI_UINT64_T, MPI_SUM, comm);
    if (all[FAILURES])
        return 0;
    uint64_t name = profile_name_of(hash_wide(hash_wide_text(shape->data), all[VERTICES]));
    lock_take();
    bool is_refused = all[REFUSALS] && !table_find(&described, name);
    lock_release();
    if (is_refused)
        accounts_are_crowded = true;
    return is_refused ? 0 : name;
}

uint64_t structure_describe(MPI_Comm comm, const struct neighbours *edges, bool may_reorder, int former_rank)
{
    if (!world_holds(comm))
        return 0;
    int rank;
    struct text shape = {.may_fail = true}, vertex = {.may_fail = true}, lines = {.may_fail = true};
    PMPI_Comm_rank(comm, &rank);
    if (edges) {
        shape_print(&shape, comm, edges, may_reorder);
        vertex_print(&vertex, edges, rank, former_rank == MPI_UNDEFINED ? rank : former_rank);
    }
    uint64_t name = name_agree(comm, &shape, &vertex);
    if (name && rank == 0)
        text_add(&lines, "topology %" PRIu64 "%s\n", name, shape.data);
    if (name)
        text_add(&lines, "vertex %" PRIu64 "%s\n", name, vertex.data);
    text_clear(&shape);
    text_clear(&vertex);
    if (!name || lines_keep(name, &lines))
        return name;
    section_stop();
    return 0;
}

void record_topology(MPI_Comm comm, bool may_reorder, int former_rank)
{
    if (!section_is_open || comm == MPI_COMM_NULL)
        return;
    uint64_t name = structure_describe(comm, scope_try_neighbours(comm), may_reorder, former_rank);
    PMPI_Comm_set_attr(comm, topology_keyval, (void *)(uintptr_t)name);
}

uint64_t structure_topology(MPI_Comm comm)
{
    void *name = NULL;
    int is_set;
    PMPI_Comm_get_attr(comm, topology_keyval, &name, &is_set);
    return is_set ? (uintptr_t)name : 0;
}

void structure_print(struct text *text)
{
    for (const struct description *each = first; each; each = each->next)
        text_add(text, "%s", each->lines.data);
}

void structure_close(void)
{
    first = NULL;
    table_clear(&described, description_free);
}
