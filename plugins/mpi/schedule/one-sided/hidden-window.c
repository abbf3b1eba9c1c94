#include "schedule/one-sided/hidden-window.h"

#include <string.h>

#include "core/codes.h"
#include "core/world.h"
#include "schedule/vote.h"

/* Each takes one of the hidden communicators, and half of those are kept for channels. */
enum { MOST_WINDOWS = 16 };

/* A thread owns an entry while it is TAKEN or IN_USE. */
enum state { VACANT, TAKEN, IN_USE, RELEASED };

static struct entry {
    struct hidden_window window;
    _Atomic enum state state;
    MPI_Group group;
    /* Above 0, the same in all of its ranks, and no other window's. */
    int64_t key;
} entries[MOST_WINDOWS];

#define EACH_ENTRY(entry) (struct entry *entry = entries; entry < entries + MOST_WINDOWS; entry++)

static bool entry_take(struct entry *entry, enum state state)
{
    return atomic_compare_exchange_strong(&entry->state, &state, TAKEN);
}

static struct entry *entry_reserve(void)
{
    if (!hidden_communicator_take())
        return NULL;
    for EACH_ENTRY(entry)
        if (entry_take(entry, VACANT))
            return entry;
    hidden_communicator_return();
    return NULL;
}

static void entry_vacate(struct entry *entry)
{
    entry->state = VACANT;
    hidden_communicator_return();
}

static void entry_free(struct entry *entry)
{
    PMPI_Win_unlock_all(entry->window.handle);
    PMPI_Win_free(&entry->window.handle);
    PMPI_Group_free(&entry->group);
    entry_vacate(entry);
}

static bool window_allocate(struct hidden_window *window, MPI_Comm comm, int bytes)
{
#ifdef SMPI_H
    /* No simulated time passes while a rank watches its memory. */
    return false;
#endif
    char *base;
    int *model, is_set;
    /* Whole cache lines, since some libraries lay the ranks' parts side by side and get odd sizes wrong. */
    MPI_Aint size = (bytes / CACHE_LINE + 2) * CACHE_LINE;
    channel_returns = RETURNS_ANY_ERROR;
    int result = PMPI_Win_allocate(size, 1, MPI_INFO_NULL, comm, &base, &window->handle);
    channel_returns = RETURNS_NO_ERROR;
    if (result != MPI_SUCCESS)
        return false;
    window->start = (int)(-(uintptr_t)base % CACHE_LINE);
    window->memory = base + window->start;
    PMPI_Win_get_attr(window->handle, MPI_WIN_MODEL, &model, &is_set);
    window->is_unified = is_set && *model == MPI_WIN_UNIFIED;
    memset(window->memory, 0, (size_t)bytes);
    PMPI_Win_lock_all(MPI_MODE_NOCHECK, window->handle);
    PMPI_Win_sync(window->handle);
    return true;
}

struct hidden_window *hidden_window_create(struct channel *channel, int bytes, const char **cause)
{
    static atomic_int made;
    hidden_windows_collect(channel);
    struct entry *entry = entry_reserve();
    int64_t offer[] = {!entry, (int64_t)++made << 32 | world.rank};
    vote_highest(channel, offer, 2);
    bool is_made = !offer[0] && window_allocate(&entry->window, channel->comm, bytes);
    int64_t outcome[] = {!is_made, is_made && !entry->window.is_unified};
    vote_highest(channel, outcome, 2);
    if (outcome[0]) {
        *cause = offer[0] ? CAUSE_OUT_OF_COMMUNICATORS : CAUSE_NO_WINDOW;
        /* A window that only some ranks got cannot be freed, and keeps its entry. */
        if (entry && !is_made)
            entry_vacate(entry);
        return NULL;
    }
    entry->window.is_unified = !outcome[1];
    entry->key = offer[1];
    PMPI_Comm_group(channel->comm, &entry->group);
    entry->state = IN_USE;
    return &entry->window;
}

void hidden_window_release(struct hidden_window *window)
{
    enum state state = IN_USE;
    atomic_compare_exchange_strong(&((struct entry *)window)->state, &state, RELEASED);
}

/* Takes this rank's released windows of the channel's ranks, and returns how many. */
static int entries_take_released(const struct channel *channel, struct entry **taken)
{
    int count = 0, likeness;
    MPI_Group group;
    PMPI_Comm_group(channel->comm, &group);
    for EACH_ENTRY(entry) {
        if (!entry_take(entry, RELEASED))
            continue;
        PMPI_Group_compare(entry->group, group, &likeness);
        if (likeness == MPI_UNEQUAL)
            entry->state = RELEASED;
        else
            taken[count++] = entry;
    }
    PMPI_Group_free(&group);
    return count;
}

/* The first rank names those that it has released, and any other may object. */
void hidden_windows_collect(struct channel *channel)
{
    struct entry *taken[MOST_WINDOWS], *named[MOST_WINDOWS] = {0};
    int64_t keys[MOST_WINDOWS] = {0}, objections[MOST_WINDOWS];
    int rank, count = entries_take_released(channel, taken);
    PMPI_Comm_rank(channel->comm, &rank);
    for (int index = 0; index < count && rank == 0; index++)
        keys[index] = taken[index]->key;
    vote_highest(channel, keys, MOST_WINDOWS);
    for (int name = 0; name < MOST_WINDOWS; name++) {
        for (int index = 0; index < count; index++)
            named[name] = taken[index]->key == keys[name] ? taken[index] : named[name];
        objections[name] = !named[name];
    }
    if (keys[0])
        vote_highest(channel, objections, MOST_WINDOWS);
    for (int index = 0; index < count; index++) {
        bool is_agreed = false;
        for (int name = 0; name < MOST_WINDOWS; name++)
            is_agreed |= named[name] == taken[index] && !objections[name];
        if (!is_agreed)
            taken[index]->state = RELEASED;
    }
    for (int name = 0; name < MOST_WINDOWS; name++)
        if (!objections[name])
            entry_free(named[name]);
}

/* In the order of their keys, so that no two ranks wait for each other in different windows. */
void hidden_windows_close(void)
{
    for (;;) {
        struct entry *first = NULL;
        for EACH_ENTRY(entry)
            if (entry->state >= IN_USE && (!first || entry->key < first->key))
                first = entry;
        if (!first)
            return;
        entry_free(first);
    }
}
