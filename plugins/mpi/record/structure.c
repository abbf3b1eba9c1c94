#include "record/structure.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/hash.h"
#include "base/lock.h"
#include "base/memory.h"
#include "core/world.h"
#include "record/section.h"

static struct table described;
static struct text lines;
static int topology_keyval;

void structure_open(void)
{
    PMPI_Comm_create_keyval(MPI_COMM_DUP_FN, MPI_COMM_NULL_DELETE_FN, &topology_keyval, NULL);
}

/* Never 0, and exact in a double. */
static uint64_t name_of(uint64_t hash)
{
    return hash >> 16 | 1;
}

static void line_keep(uint64_t name, struct text *line)
{
    lock_take();
    if (!table_find(&described, name)) {
        table_add(&described, name, &lines);
        text_add(&lines, "%s\n", line->data);
    }
    lock_release();
    text_clear(line);
}

/* Writes the world ranks as runs of a first rank, a count and a step. Returns false at a process of another job. */
static bool runs_print(const struct scope *scope, struct text *runs)
{
    int first = 0, count = 0, step = 1;
    for (int rank = 0; rank < scope->size; rank++) {
        int member = world_rank_of(scope->peers, rank);
        if (member == MPI_UNDEFINED)
            return false;
        if (count == 1)
            step = member - first;
        if (count > 0 && member != first + count * step) {
            text_add(runs, " %d %d %d", first, count, step);
            count = 0;
        }
        if (count++ == 0)
            first = member;
    }
    text_add(runs, " %d %d %d", first, count, count > 1 ? step : 1);
    return true;
}

uint64_t structure_members(struct scope *scope)
{
    struct text runs = {0}, line = {0};
    if (!scope->members && runs_print(scope, &runs)) {
        scope->members = name_of(hash_wide_text(runs.data));
        text_add(&line, "communicator %" PRIu64 "%s", scope->members, runs.data);
        line_keep(scope->members, &line);
    }
    text_clear(&runs);
    return scope->members;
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
    text_add(text, " %s %d %d", kind, scope_of_comm(comm)->size, may_reorder);
    int dimensions = own->kind == MPI_CART ? own->out_count / 2 : 0;
    int *grid = memory_zeroed(3 * (size_t)dimensions, sizeof *grid);
    if (dimensions > 0)
        PMPI_Cart_get(comm, dimensions, grid, grid + dimensions, grid + 2 * dimensions);
    for (int axis = 0; axis < dimensions; axis++)
        text_add(text, " %d %d", grid[axis], grid[dimensions + axis] != 0);
    free(grid);
}

uint64_t structure_describe(MPI_Comm comm, const struct neighbours *edges, bool may_reorder, int former_rank)
{
    if (!world_holds(comm))
        return 0;
    struct scope *scope = scope_of_comm(comm);
    struct text shape = {0}, vertex = {0}, line = {0};
    shape_print(&shape, comm, edges, may_reorder);
    vertex_print(&vertex, edges, scope->rank, former_rank == MPI_UNDEFINED ? scope->rank : former_rank);
    uint64_t own = hash_wide(hash_wide_text(vertex.data), (uint64_t)world.rank), all;
    PMPI_Allreduce(&own, &all, 1, MPI_UINT64_T, MPI_SUM, comm);
    uint64_t name = name_of(hash_wide(hash_wide_text(shape.data), all));
    if (scope->rank == 0)
        text_add(&line, "topology %" PRIu64 "%s\n", name, shape.data);
    text_add(&line, "vertex %" PRIu64 "%s", name, vertex.data);
    line_keep(name, &line);
    text_clear(&shape);
    text_clear(&vertex);
    return name;
}

void record_topology(MPI_Comm comm, bool may_reorder, int former_rank)
{
    if (!section_is_open || comm == MPI_COMM_NULL)
        return;
    uint64_t name = structure_describe(comm, scope_neighbours(comm), may_reorder, former_rank);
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
    if (lines.data)
        text_add(text, "%s", lines.data);
    text_clear(&lines);
    table_clear(&described, NULL);
}
