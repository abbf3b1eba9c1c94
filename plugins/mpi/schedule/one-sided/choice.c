#include "schedule/one-sided/choice.h"

#include <stdlib.h>
#include <string.h>

#include "core/codes.h"
#include "core/scope.h"
#include "schedule/one-sided/passive.h"
#include "schedule/one-sided/rehearsal.h"
#include "schedule/values.h"
#include "schedule/vote.h"

/* Unless it is forced. Setting up takes many calls' time, which a program that keeps making requests would not get back,
 * and long messages lose by the copy out of the window.
 */
enum { MOST_REQUESTS_TRIED = 16, MOST_BYTES_TRIED = 256 << 10 };

/* What is known of one set on one communicator. It is the same in all ranks. */
struct history {
    int requests;
    /* Why no request can go by puts, or NULL. */
    const char *obstacle;
    struct table trials;
};

static void history_free(void *memory)
{
    struct history *history = memory;
    table_clear(&history->trials, free);
    free(history);
}

static void histories_free(void *histories)
{
    table_clear(histories, history_free);
    free(histories);
}

static struct history *history_of(MPI_Comm comm, const struct set *set)
{
    struct scope_part *part = &scope_of_comm(comm)->parts[SCOPE_ONE_SIDED];
    if (!part->value)
        *part = (struct scope_part){memory_zeroed(1, sizeof(struct table)), histories_free};
    struct history *history = table_find(part->value, (uint32_t)set->number);
    return history ? history : table_add(part->value, (uint32_t)set->number, memory_zeroed(1, sizeof *history));
}

/* A rank that merges notices is a relay. */
static const struct schedule *schedule_choose(const struct set *set, bool may_relay)
{
    for (int variant = 0; variant < set->variant_count; variant++)
        if (set->variants[variant]->is_one_sided && (may_relay || set->variants[variant]->is_direct))
            return set->variants[variant];
    return NULL;
}

static const char *trial_consult(struct history *history, const struct persistent_call *call, const struct set *set,
                                 const struct schedule *schedule, uint64_t load)
{
    const int32_t *words = set->record.words + MATCH_FINGERPRINT;
    struct fingerprint graph = {{(uint32_t)words[0], (uint32_t)words[1]}};
    struct trial *trial = trial_for(&history->trials, graph, call->collective, schedule, load);
    const char *cause = trial->verdict == VERDICT_OPEN ? rehearsal_run(trial, call) : NULL;
    return cause ? cause : trial->verdict == VERDICT_LIBRARY ? CAUSE_LIBRARY_QUICKER : NULL;
}

/* Returns why the operation cannot go by puts, or NULL once it has its mailboxes. */
static const char *transport_attach(struct operation *operation, struct history *history,
                                    const struct persistent_call *call, const struct set *set, bool may_relay)
{
    struct run *run = &operation->data;
    bool is_forced = set->forces_one_sided;
    int64_t worst[] = {run->has_device_memory, (int64_t)mailboxes_load(run)};
    vote_highest(operation->channel, worst, 2);
    if (worst[0])
        return CAUSE_DEVICE_MEMORY;
    if (worst[1] > (is_forced ? MOST_ONE_SIDED_BYTES : MOST_BYTES_TRIED))
        return CAUSE_TOO_LONG_FOR_PUTS;
    const char *cause = is_forced ? NULL : trial_consult(history, call, set, run->schedule, (uint64_t)worst[1]);
    if (cause || !mailboxes_create(run, operation->channel, operation->first_tag, &cause))
        return cause;
    /* Ranks that have promised to relay will soon be back in MPI. But no trial sees what waiting for them costs. */
    return (is_forced && may_relay) || passive_try(run, operation->channel) ? NULL : CAUSE_PUTS_NEED_TARGET;
}

bool one_sided_serve(const struct persistent_call *call, const char **cause)
{
    const struct request *request = call->request;
    const struct set *set = call->neighbourhood->services[call->collective].set;
    bool may_relay = request->may_relay || scheduling.relays_nonblocking;
    const struct schedule *schedule = set ? schedule_choose(set, may_relay) : NULL;
    if (!schedule)
        return false;
    struct history *history = history_of(request->call.comm, set);
    if (!set->forces_one_sided && history->requests++ >= MOST_REQUESTS_TRIED) {
        history->requests = MOST_REQUESTS_TRIED;
        return false;
    }
    const char *obstacle = history->obstacle;
    struct operation *operation = obstacle ? NULL : service_prepare(NULL, request, schedule, &obstacle);
    if (operation && call->indices && !values_deduplicate(operation, request->sent, call->indices))
        obstacle = CAUSE_OUT_OF_MEMORY;
    if (!obstacle && !(obstacle = transport_attach(operation, history, call, set, may_relay))) {
        service_launch(operation, request->call, NULL);
        return true;
    }
    if (operation) {
        operation_free(operation);
        if (strcmp(obstacle, CAUSE_NO_WINDOW) == 0 || strcmp(obstacle, CAUSE_PUTS_NEED_TARGET) == 0)
            history->obstacle = obstacle;
    }
    if (set->forces_one_sided)
        *cause = obstacle;
    return false;
}
