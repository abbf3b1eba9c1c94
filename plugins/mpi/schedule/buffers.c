#include "schedule/buffers.h"

#include <stdlib.h>

#include "core/bytes.h"
#include "core/gpu.h"
#include "pack/copier.h"

/* With no copier it goes through MPI. */
struct conversion {
    char *buffer;
    MPI_Count count;
    MPI_Datatype type;
    struct copier *copier;
    struct place *place;
    bool owns_type;
};

struct type_facts {
    MPI_Datatype type;
    MPI_Count size, extent;
    enum route route;
    struct copier *copier;
};

/* A request may be started many times, so it does not wait for its type's second use. */
static void facts_find(struct type_facts *facts, MPI_Datatype type, bool is_request)
{
    MPI_Count lower;
    copier_release(facts->copier);
    facts->type = type;
    PMPI_Type_size_x(type, &facts->size);
    PMPI_Type_get_extent_x(type, &lower, &facts->extent);
    facts->copier = copier_find(type, &facts->route);
    if (facts->route != ROUTE_FIRST_USE)
        return;
    facts->route = copier_expect(type);
    if (is_request && facts->route == ROUTE_FIRST_USE)
        facts->copier = copier_find(type, &facts->route);
}

static enum route route_choose(const struct type_facts *facts, const char *address, MPI_Count items)
{
    if (facts->size == 0)
        return ROUTE_EMPTY;
    if (!facts->copier)
        return facts->route;
    if (copier_meets_device(facts->copier, address))
        return ROUTE_DEVICE;
    return copier_is_run(facts->copier, items) ? ROUTE_ONE_RUN : ROUTE_PLAN;
}

static void type_keep(MPI_Datatype type, MPI_Datatype *kept)
{
#ifdef SMPI_H
    /* SimGrid's duplicate of a vector selects other bytes than the vector does. */
    PMPI_Type_contiguous(1, type, kept);
    PMPI_Type_commit(kept);
#else
    PMPI_Type_dup(type, kept);
#endif
}

/* Returns whether the place is the program's memory, of a basic type, which may be on a device. */
static bool place_bind(struct buffers *buffers, struct place *place, const struct type_facts *facts, char *address,
                       MPI_Count items)
{
    enum route route = route_choose(facts, address, items);
    buffers->is_basic &= route == ROUTE_BASIC;
    if (route != ROUTE_BASIC)
        tally_add(TALLY_BLOCK, route);
    place->address = route == ROUTE_ONE_RUN ? copier_start(facts->copier, address) : address;
    place->bytes = (uint64_t)(items * facts->size);
    if (route == ROUTE_BASIC || route == ROUTE_ONE_RUN || route == ROUTE_EMPTY)
        return route == ROUTE_BASIC;
    struct conversion *conversion = &buffers->conversions[buffers->count++];
    bool owns_type = buffers->owns_types && route != ROUTE_PLAN;
    *conversion = (struct conversion){address, items, facts->type, NULL, place, owns_type};
    if (route == ROUTE_PLAN)
        conversion->copier = copier_hold(facts->copier);
    if (owns_type)
        type_keep(facts->type, &conversion->type);
    return false;
}

static void side_bind(struct buffers *buffers, struct run *run, struct place *places, int count, struct side side)
{
    struct type_facts facts = {.type = MPI_DATATYPE_NULL};
    const struct blocks *blocks = side.blocks;
    bool is_on_device = count > 0 && gpu_holds(blocks->buffer);
    for (int slot = 0; slot < count; slot++) {
        int block = side.slots ? side.slots[slot] : slot;
        MPI_Count items = numbers_at(&blocks->counts, block);
        places[slot] = (struct place){0};
        if (items <= 0)
            continue;
        if (blocks_type(blocks, block) != facts.type || facts.route == ROUTE_FIRST_USE)
            facts_find(&facts, blocks_type(blocks, block), buffers->owns_types);
        /* The buffer may be MPI_BOTTOM, so this is no pointer arithmetic. */
        char *address = (char *)((uintptr_t)blocks->buffer + (uintptr_t)blocks_offset(blocks, block, facts.extent));
        if (place_bind(buffers, &places[slot], &facts, address, items))
            run->has_device_memory |= is_on_device;
    }
    copier_release(facts.copier);
}

static void conversions_drop(struct buffers *buffers)
{
    while (buffers->count > 0) {
        struct conversion *each = &buffers->conversions[--buffers->count];
        copier_release(each->copier);
        if (each->owns_type)
            PMPI_Type_free(&each->type);
    }
}

void buffers_bind(struct buffers *buffers, struct run *run, struct side sent, struct side got)
{
    const struct schedule *schedule = run->schedule;
    if (!buffers->conversions)
        buffers->conversions =
            memory_zeroed((size_t)(schedule->sends + schedule->receives), sizeof *buffers->conversions);
    conversions_drop(buffers);
    run->has_device_memory = false;
    buffers->is_basic = true;
    side_bind(buffers, run, run->places, schedule->sends, sent);
    buffers->sent_count = buffers->count;
    side_bind(buffers, run, run->places + schedule->sends, schedule->receives, got);
    uint64_t bytes = 0;
    for (int index = 0; index < buffers->count; index++)
        bytes += buffers->conversions[index].place->bytes;
    char *next = run_reserve(run, &buffers->packed, bytes);
    for (int index = 0; next && index < buffers->count; next += buffers->conversions[index++].place->bytes)
        buffers->conversions[index].place->address = next;
}

void buffers_pack(const struct buffers *buffers)
{
    for (int index = 0; index < buffers->sent_count; index++) {
        const struct conversion *each = &buffers->conversions[index];
        if (each->copier)
            copier_pack(each->copier, each->place->address, each->buffer, each->count);
        else
            bytes_from_typed(each->place->address, each->place->bytes, each->buffer, each->count, each->type);
    }
}

void buffers_unpack(const struct buffers *buffers)
{
    for (int index = buffers->sent_count; index < buffers->count; index++) {
        const struct conversion *each = &buffers->conversions[index];
        if (each->copier)
            copier_unpack(each->copier, each->place->address, each->buffer, each->count);
        else
            bytes_to_typed(each->place->address, each->place->bytes, each->buffer, each->count, each->type);
    }
}

void buffers_destroy(struct buffers *buffers)
{
    conversions_drop(buffers);
    free(buffers->conversions);
    free(buffers->packed.memory);
}
