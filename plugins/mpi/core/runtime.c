#include "core/runtime.h"

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/hash.h"
#include "base/lock.h"
#include "core/bytes.h"
#include "core/linkage.h"
#include "core/plan.h"
#include "core/scope.h"
#include "core/summary.h"
#include "core/type-size.h"
#include "core/world.h"
#include "pack/pack.h"
#include "record/profile.h"
#include "schedule/arguments.h"
#include "schedule/channel.h"
#include "schedule/dense.h"
#include "schedule/one-sided/hidden-window.h"
#include "schedule/sets.h"
#include "schedule/usage.h"
#include "trace/trace.h"

struct runtime runtime;

/* Each rank fills these in, and the highest of each counts. */
enum vote {
    FAULT, IDENTITY, NEGATED_IDENTITY, BYPASSED, NO_WORLD, NO_REORDER, NO_PROFILE, NO_TRACE, NO_SUMMARY, STARTED,
    VOTES
};

/* A spawned job inherits variables that were meant for its parent. */
static bool has_started, is_spawned;
static atomic_bool have_tools_ended;
static MPI_Comm own_comm;

static const char *setting(const char *name)
{
    const char *value = getenv(name);
    return value && *value && !is_spawned ? value : NULL;
}

static bool is_off(const char *value)
{
    return value && (strcmp(value, "0") == 0 || strcmp(value, "false") == 0);
}

static bool is_planned_host(const char *name)
{
    struct plan_record host = plan_find(PLAN_HOST, NULL);
    return !host.count || (name && hash_text(name, strcspn(name, ".")) == (uint32_t)host.words[0]);
}

static enum plan_fault plan_open(const char *path)
{
    int process, processes, length;
    char host[MPI_MAX_PROCESSOR_NAME] = "";
    PMPI_Comm_rank(MPI_COMM_WORLD, &process);
    PMPI_Comm_size(MPI_COMM_WORLD, &processes);
    PMPI_Get_processor_name(host, &length);
    enum plan_fault fault = plan_load(path, process, processes);
    if (!fault && !sets_load())
        return PLAN_DAMAGED;
    return fault || is_planned_host(host) || is_planned_host(getenv("SLURMD_NODENAME")) ? fault : PLAN_OTHER_HOSTS;
}

static int planned_rank(void)
{
    struct plan_record record = plan_find(PLAN_WORLD, NULL);
    return record.count ? record.words[0] : -1;
}

static long long microseconds_since_1970(void)
{
    struct timespec now;
    timespec_get(&now, TIME_UTC);
    return now.tv_sec * 1000000LL + now.tv_nsec / 1000;
}

static void votes_cast(long long votes[VOTES], enum harm harm)
{
    const char *plan = setting("SPLACE_RUNTIME_PLAN");
    long long own[VOTES] = {
        [FAULT] = plan ? plan_open(plan) : PLAN_SOUND,
        [BYPASSED] = harm,
        [NO_REORDER] = is_spawned || is_off(setting("SPLACE_REORDER")),
        [NO_PROFILE] = !setting("SPLACE_PROFILE"),
        [NO_TRACE] = !setting("SPLACE_TRACE"),
        [NO_SUMMARY] = !setting("SPLACE_SUMMARY"),
        [STARTED] = microseconds_since_1970(),
    };
    own[IDENTITY] = plan_identity();
    own[NEGATED_IDENTITY] = -own[IDENTITY];
    own[NO_WORLD] = planned_rank() < 0;
    PMPI_Allreduce(own, votes, VOTES, MPI_LONG_LONG, MPI_MAX, MPI_COMM_WORLD);
    if (!votes[FAULT] && votes[IDENTITY] != -votes[NEGATED_IDENTITY])
        votes[FAULT] = PLAN_DIFFERS;
}

/* "bypass" is NULL if only another rank has one. */
static void bypass_warn(const char *event, const char *effect, const struct bypass *bypass)
{
    if (!bypass) {
        summary_warn(FIELDS(event), "%s, because another rank calls MPI past libsplace", effect);
        return;
    }
    const char *library = *bypass->object ? bypass->object : NULL;
    summary_warn(FIELDS(event, bypass->symbol, library), "%s, because %s calls %s past libsplace", effect,
                 library ? library : "the program", bypass->symbol);
}

static void start_report(const long long votes[VOTES], const struct bypass *bypass)
{
    struct plan_explanation fault = plan_explain((enum plan_fault)votes[FAULT]);
    if (votes[FAULT])
        summary_warn(FIELDS(EVENT_PLAN_DROPPED, fault.cause), "the runtime plan %s, so it is not used", fault.words);
    else if (world.is_renumbered)
        summary_announce(FIELDS(EVENT_RENUMBERED));
    else if (!votes[NO_WORLD])
        bypass_warn(EVENT_NOT_RENUMBERED, "MPI_COMM_WORLD is not renumbered", bypass);
    if (votes[BYPASSED] == HARMS_ALL && plan_find(PLAN_SCHEDULING, NULL).words)
        bypass_warn(EVENT_NOT_SCHEDULED, "no schedule is used", bypass);
    if (votes[BYPASSED] == HARMS_ALL && !votes[NO_PROFILE])
        bypass_warn(EVENT_PROFILE_PARTIAL, "the profile may lack traffic", bypass);
}

void runtime_note_tools_end(void)
{
    have_tools_ended = true;
}

/* MPI_T_finalize frees settings that the collectives of MVAPICH 4.1 still read, and ours at the end would crash. */
static void settings_revive(void)
{
#ifdef MPICH
    int level;
    if (have_tools_ended)
        PMPI_T_init_thread(lock_is_needed ? MPI_THREAD_MULTIPLE : MPI_THREAD_SINGLE, &level);
#endif
}

static void runtime_finish(void)
{
    if (!runtime.is_running)
        return;
    settings_revive();
    profile_write(own_comm);
    trace_write(own_comm);
    pack_close();
    usage_report();
    summary_write(own_comm);
    PMPI_Comm_free(&own_comm);
    runtime.is_running = runtime.reorders = false;
    hidden_windows_close();
    world_close();
    scopes_close();
    bytes_close();
    arguments_close();
    sets_drop();
    plan_drop();
}

static int self_delete(MPI_Comm comm, int keyval, void *value, void *extra)
{
    (void)comm, (void)keyval, (void)value, (void)extra;
    runtime_finish();
    return MPI_SUCCESS;
}

/* MPI_Finalize deletes the attributes of MPI_COMM_SELF, last first, so we outlive the program's own callbacks. */
static void finish_arrange(void)
{
    int keyval;
    PMPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, self_delete, &keyval, NULL);
    PMPI_Comm_set_attr(MPI_COMM_SELF, keyval, NULL);
}

static bool has_parent(void)
{
#ifdef SMPI_H
    return false;
#else
    MPI_Comm parent;
    PMPI_Comm_get_parent(&parent);
    return parent != MPI_COMM_NULL;
#endif
}

static void runtime_start(const struct bypass *bypass)
{
    has_started = true;
    is_spawned = has_parent();
    int level;
    long long votes[VOTES];
    PMPI_Query_thread(&level);
    lock_is_needed = level == MPI_THREAD_MULTIPLE;
    votes_cast(votes, bypass->harm);
    /* A schedule needs every call of every rank, and the rest of a plan counts on the ranks that it gives. */
    bool is_void = votes[FAULT] || (votes[BYPASSED] && !votes[NO_WORLD]);
    if (is_void || votes[BYPASSED] == HARMS_ALL)
        sets_drop();
    if (is_void)
        plan_drop();
    world_open(votes[NO_WORLD] ? -1 : planned_rank());
    PMPI_Comm_dup(world.comm, &own_comm);
    scopes_open();
    type_sizes_open();
    bytes_open();
    if (scheduling.is_on)
        arguments_open();
    summary_open(votes[NO_SUMMARY] ? NULL : setting("SPLACE_SUMMARY"));
    if (world.rank == 0)
        start_report(votes, bypass->harm == votes[BYPASSED] ? bypass : NULL);
    if (!votes[NO_TRACE])
        trace_open(setting("SPLACE_TRACE"), own_comm);
    pack_open(setting("SPLACE_PACK") && !is_off(setting("SPLACE_PACK")));
    runtime = (struct runtime){.is_running = true, .reorders = !votes[NO_REORDER]};
    if (scheduling.has_dense) {
        /* Communicators cannot have run out yet, so the world's error handler need not be touched. In MPICH the
         * duplicates of an untouched world follow the handler that it gets later, and programs count on that.
         */
        channel_of(world.comm);
        dense_attach(world.comm);
    }
    finish_arrange();
    /* Last, so that the time of a run leaves our own start out. */
    if (!votes[NO_PROFILE])
        profile_open(setting("SPLACE_PROFILE"), setting("SPLACE_RECORD_SECTION"), votes[STARTED]);
}

int runtime_init(int *argc, char ***argv)
{
    const struct bypass *bypass = linkage_inspect();
    int result = PMPI_Init(argc, argv);
    if (result == MPI_SUCCESS)
        runtime_start(bypass);
    return result;
}

int runtime_init_thread(int *argc, char ***argv, int required, int *provided)
{
    const struct bypass *bypass = linkage_inspect();
    int result = PMPI_Init_thread(argc, argv, required, provided);
    if (result == MPI_SUCCESS)
        runtime_start(bypass);
    return result;
}

int runtime_finalize(void)
{
    /* SimGrid deletes no attributes at the end. */
#ifdef SMPI_H
    runtime_finish();
#endif
    return PMPI_Finalize();
}

#ifndef SMPI_H
__attribute__((destructor)) static void runtime_check_use(void)
{
    int was_initialised = 0;
    if (!has_started && !setting("SPLACE_SUMMARY"))
        PMPI_Initialized(&was_initialised);
    if (was_initialised)
        fputs("splace: no MPI call was intercepted, because MPI was started past libsplace\n", stderr);
}
#endif
