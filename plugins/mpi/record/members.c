#include "record/members.h"

#include "core/world.h"

enum { BATCH = 256 };

struct run {
    int first, count, step;
};

static void run_end(struct text *runs, struct run *run)
{
    text_add(runs, " %d %d %d", run->first, run->count, run->count > 1 ? run->step : 1);
    run->count = 0;
}

static void member_add(struct text *runs, struct run *run, int member)
{
    if (run->count == 1)
        run->step = member - run->first;
    if (run->count > 0 && member != run->first + run->count * run->step)
        run_end(runs, run);
    if (run->count++ == 0)
        run->first = member;
}

static bool group_print(struct text *runs, MPI_Group group)
{
    int size, ranks[BATCH], translated[BATCH];
    struct run run = {0};
    PMPI_Group_size(group, &size);
    for (int done = 0; done < size; done += BATCH) {
        int count = size - done < BATCH ? size - done : BATCH;
        for (int index = 0; index < count; index++)
            translated[index] = ranks[index] = done + index;
        if (group != world.group)
            PMPI_Group_translate_ranks(group, count, ranks, world.group, translated);
        for (int index = 0; index < count; index++) {
            if (translated[index] == MPI_UNDEFINED)
                return false;
            member_add(runs, &run, translated[index]);
        }
    }
    run_end(runs, &run);
    return true;
}

bool members_print(struct text *runs, const struct scope *scope, MPI_Comm comm, bool *is_first)
{
    *is_first = scope->rank == 0;
    if (!scope->is_inter)
        return group_print(runs, scope->peers);
    MPI_Group local;
    PMPI_Comm_group(comm, &local);
    bool leads = world_rank_of(local, 0) < world_rank_of(scope->peers, 0);
    bool is_ours = group_print(runs, leads ? local : scope->peers) && group_print(runs, leads ? scope->peers : local);
    PMPI_Group_free(&local);
    return is_ours;
}
