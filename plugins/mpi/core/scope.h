/* What we keep about a communicator or a window, from its first use until MPI frees it. */
#ifndef SPLACE_SCOPE_H
#define SPLACE_SCOPE_H

#include <errno.h>
#include <mpi.h>
#include <stdbool.h>

#include "base/lock.h"
#include "base/table.h"
#include "core/neighbours.h"

enum {
    SCOPE_NEIGHBOURS,
    SCOPE_NEIGHBOURHOOD,
    SCOPE_ONE_SIDED,
    SCOPE_DENSE,
    SCOPE_REPEATS,
    SCOPE_CHANNEL,
    SCOPE_TILED_GRID,
    SCOPE_PARTS,
};

/* Something that another module keeps there. Only collective calls touch it, which MPI allows one thread at a time. */
struct scope_part {
    void *value;
    void (*release)(void *value);
};

struct scope {
    /* The processes that a rank in a call names: on an intercommunicator, the remote ones. */
    MPI_Group peers;
    int size;
    int rank;
    bool is_inter;
    /* Of the recorder, by the peer's rank here, so that each peer is translated once. */
    struct table counters;
    /* Where the recorder counts for these processes, or NULL while it has not looked. */
    struct account *_Atomic account;
    struct scope_part parts[SCOPE_PARTS];
};

/* The communicator that was last looked for. Most calls are on the same one as the call before. */
extern struct latest_scope {
    MPI_Comm comm;
    struct scope *scope;
} latest_scope;

/* Under the lock. NULL for any other communicator. */
static inline struct scope *scope_if_latest(MPI_Comm comm)
{
    return latest_scope.comm == comm ? latest_scope.scope : NULL;
}

void scopes_open(void);
void scopes_close(void);

struct scope *scope_of_comm(MPI_Comm comm);
const struct neighbours *scope_neighbours(MPI_Comm comm);

/* These return NULL, with errno ENOMEM if memory runs out and EINVAL if MPI does not know the handle. */
struct scope *scope_try_comm(MPI_Comm comm);
struct scope *scope_try_window(MPI_Win window);
const struct neighbours *scope_try_neighbours(MPI_Comm comm);

/* False for a handle that MPI refuses, such as one that was freed. The call is then the library's to fail. */
static inline bool comm_is_valid(MPI_Comm comm)
{
    return (!lock_is_needed && scope_if_latest(comm)) || scope_try_comm(comm) || errno != EINVAL;
}

#endif
