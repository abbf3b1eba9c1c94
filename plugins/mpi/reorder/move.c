#include "reorder/move.h"

#include <stdatomic.h>

#include "core/agree.h"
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

static void errors_take(struct move *move)
{
    PMPI_Comm_get_errhandler(move->comm, &move->handler);
    PMPI_Comm_set_errhandler(move->comm, MPI_ERRORS_RETURN);
    move->is_lenient = true;
}

static void errors_hand_back(struct move *move)
{
    PMPI_Comm_set_errhandler(move->comm, move->handler);
    PMPI_Errhandler_free(&move->handler);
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
    else if (!holds_in_all(!has_mapped, move->comm))
        move_refuse(move, CAUSE_MAPPED_BY_PROGRAM);
    else
        errors_take(move);
    return move->is_lenient;
}

void move_refuse(const struct move *move, const char *cause)
{
    if (move->rank == 0)
        summary_note(FIELDS(move->kept_event, move_shape(move), cause));
}

bool move_has_memory(const struct move *move, bool has_own)
{
    bool has_all = holds_in_all(has_own, move->comm);
    if (!has_all)
        move_refuse(move, CAUSE_OUT_OF_MEMORY);
    return has_all;
}

bool move_has_made(const struct move *move, int result, MPI_Comm *made)
{
    if (holds_in_all(result == MPI_SUCCESS, move->comm))
        return true;
    if (result == MPI_SUCCESS)
        PMPI_Comm_free(made);
    move_refuse(move, CAUSE_OUT_OF_COMMUNICATORS);
    return false;
}

bool move_permute(const struct move *move, int rank, MPI_Comm *permuted)
{
    return move_has_made(move, PMPI_Comm_split(move->comm, 0, rank, permuted), permuted);
}

bool move_replace(struct move *move, MPI_Comm *permuted, int result, MPI_Comm *replacement)
{
    PMPI_Comm_free(permuted);
    if (!move_has_made(move, result, replacement))
        return false;
    PMPI_Comm_free(&move->comm);
    move->comm = *replacement;
    return true;
}

MPI_Comm move_finish(struct move *move, int reorder)
{
    if (move->is_lenient)
        errors_hand_back(move);
    record_topology(move->comm, reorder, move->rank);
    neighbourhood_attach(move->comm);
    text_clear(&move->shape);
    return move->comm;
}
