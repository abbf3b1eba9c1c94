/* A name hashes the parent's name, the members, and how many such children came before. Every member counts the same,
 * so naming sends nothing.
 */
#include "trace/context.h"

#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "base/lock.h"
#include "base/memory.h"
#include "core/scope.h"
#include "core/summary.h"
#include "core/world.h"

enum lineage { WORLD_NAME = 1, SELF_NAME, UNSEEN, PARENTLESS };

static struct table contexts, parentless;

static void context_free(void *memory)
{
    struct context *context = memory;
    if (context)
        table_clear(&context->children, free);
    free(context);
}

static uint64_t group_hash(MPI_Group group, int *peers, bool *is_foreign)
{
    int size;
    uint64_t hash = 0;
    PMPI_Group_size(group, &size);
    for (int rank = 0; rank < size; rank++) {
        int member = world_rank_of(group, rank);
        *is_foreign |= member == MPI_UNDEFINED;
        hash = hash_wide(hash, (uint64_t)member);
        if (peers)
            peers[rank] = member;
    }
    return hash;
}

static size_t context_bytes(int size)
{
    return sizeof(struct context) + (size_t)size * sizeof(int);
}

static struct context *context_create(MPI_Comm comm)
{
    const struct scope *scope = scope_of_comm(comm);
    struct context *context = memory_zeroed(1, context_bytes(scope->size));
    context->rank = scope->rank;
    context->size = scope->size;
    context->is_inter = scope->is_inter;
    context->members = group_hash(scope->peers, context->peers, &context->is_foreign);
    if (scope->is_inter) {
        MPI_Group local;
        PMPI_Comm_group(comm, &local);
        /* A sum is the same from both sides. */
        context->members += group_hash(local, NULL, &context->is_foreign);
        PMPI_Group_free(&local);
    }
    if (context->is_foreign && context->rank == 0)
        summary_note(FIELDS(EVENT_TRACE_FOREIGN));
    return context;
}

/* Returns the context that counts, which is another thread's if that was quicker. */
static struct context *context_add(MPI_Comm comm, struct context *context, uint64_t name)
{
    /* Exact in a double. */
    context->name = name >> 16;
    lock_take();
    struct context *winner = table_add(&contexts, KEY_OF(comm), context);
    lock_release();
    if (winner != context)
        context_free(context);
    return winner;
}

static struct context *context_find(MPI_Comm comm)
{
    lock_take();
    struct context *context = table_find(&contexts, KEY_OF(comm));
    lock_release();
    if (context)
        return context;
    context = context_create(comm);
    return context_add(comm, context, hash_wide(UNSEEN, context->members));
}

static void child_add(struct context *parent, int tag, MPI_Comm made, struct context *child)
{
    struct table *siblings = parent ? &parent->children : &parentless;
    uint64_t family = hash_wide(hash_wide(parent ? parent->name : PARENTLESS, (uint64_t)tag), child->members);
    lock_take();
    uint64_t *count = table_find(siblings, family);
    if (!count)
        count = table_add(siblings, family, memory_zeroed(1, sizeof *count));
    uint64_t name = hash_wide(family, ++*count);
    lock_release();
    context_forget(&made);
    context_add(made, child, name);
}

void contexts_open(void)
{
    context_add(world.comm, context_create(world.comm), hash_wide(0, WORLD_NAME));
    context_add(MPI_COMM_SELF, context_create(MPI_COMM_SELF), hash_wide(SELF_NAME, (uint64_t)world.rank));
}

void contexts_close(void)
{
    table_clear(&contexts, context_free);
    table_clear(&parentless, free);
}

struct context *context_of(MPI_Comm comm)
{
    struct context *context = comm_is_valid(comm) ? context_find(comm) : NULL;
    return context && !context->is_foreign ? context : NULL;
}

void context_derive(MPI_Comm parent, int tag, MPI_Comm made)
{
    if (made != MPI_COMM_NULL)
        child_add(parent == MPI_COMM_NULL ? NULL : context_find(parent), tag, made, context_create(made));
}

void context_duplicate(MPI_Comm parent, MPI_Comm made)
{
    struct context *original = context_find(parent), *copy = memory_zeroed(1, context_bytes(original->size));
    lock_take();
    memcpy(copy, original, context_bytes(original->size));
    lock_release();
    copy->calls = 0;
    copy->children = (struct table){0};
    child_add(original, 0, made, copy);
}

void context_forget(const MPI_Comm *comm)
{
    if (!comm)
        return;
    lock_take();
    context_free(table_remove(&contexts, KEY_OF(*comm)));
    lock_release();
}
