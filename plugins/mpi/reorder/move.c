#include "reorder/move.h"

#include <stdatomic.h>

#include "core/plan.h"
#include "core/runtime.h"
#include "core/summary.h"
#include "core/world.h"
#include "record/structure.h"
#include "schedule/neighbourhood.h"

static atomic_int has_mapped;

void move_note_map(void)
{
    has_mapped = true;
}

static bool has_mapped_anywhere(MPI_Comm comm)
{
    int own = has_mapped, any;
    PMPI_Allreduce(&own, &any, 1, MPI_INT, MPI_MAX, comm);
    return any;
}

int move_library_flag(int reorder)
{
    return runtime.reorders ? 0 : reorder;
}

bool move_is_allowed(struct move *move, int reorder)
{
    PMPI_Comm_rank(move->comm, &move->rank);
    PMPI_Comm_size(move->comm, &move->size);
    if (!reorder || !runtime.is_running)
        return false;
    if (!runtime.reorders)
        move_refuse(move, CAUSE_REORDERING_OFF);
    else if (plan_find(PLAN_PLACED, NULL).words)
        move_refuse(move, CAUSE_ALREADY_PLACED);
    else if (!world_holds(move->comm))
        move_refuse(move, CAUSE_SEVERAL_JOBS);
    else if (has_mapped_anywhere(move->comm))
        move_refuse(move, CAUSE_MAPPED_BY_PROGRAM);
    else
        return true;
    return false;
}

void move_refuse(const struct move *move, const char *cause)
{
    if (move->rank == 0)
        summary_note(FIELDS(move->kept_event, move->shape.data, cause));
}

void move_replace(struct move *move, MPI_Comm *permuted, MPI_Comm replacement)
{
    MPI_Errhandler handler;
    PMPI_Comm_get_errhandler(move->comm, &handler);
    PMPI_Comm_set_errhandler(replacement, handler);
    PMPI_Errhandler_free(&handler);
    PMPI_Comm_free(permuted);
    PMPI_Comm_free(&move->comm);
    move->comm = replacement;
}

MPI_Comm move_finish(struct move *move, int reorder)
{
    record_topology(move->comm, reorder, move->rank);
    neighbourhood_attach(move->comm);
    text_clear(&move->shape);
    return move->comm;
}
