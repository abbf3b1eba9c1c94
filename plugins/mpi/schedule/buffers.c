#include "schedule/buffers.h"

#include <limits.h>
#include <stdlib.h>

#include "core/bytes.h"
#include "core/gpu.h"

struct conversion {
    char *buffer;
    MPI_Count count;
    MPI_Datatype type;
    bool is_on_device;
    struct place *place;
};

struct type_facts {
    MPI_Datatype type;
    MPI_Count size, extent;
    bool is_plain;
};

/* A derived type without gaps may still list its bytes out of order, so only predefined ones count as plain. */
static void facts_find(struct type_facts *facts, MPI_Datatype type)
{
    MPI_Count lower;
    int integers, addresses, types, combiner = MPI_COMBINER_DUP;
    facts->type = type;
    PMPI_Type_size_x(type, &facts->size);
    PMPI_Type_get_extent_x(type, &lower, &facts->extent);
#if MPI_VERSION >= 4
    MPI_Count large[4];
    (void)integers, (void)addresses, (void)types;
    PMPI_Type_get_envelope_c(type, &large[0], &large[1], &large[2], &large[3], &combiner);
#else
    PMPI_Type_get_envelope(type, &integers, &addresses, &types, &combiner);
#endif
    facts->is_plain = combiner == MPI_COMBINER_NAMED && facts->size == facts->extent;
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
        if (blocks_type(blocks, block) != facts.type)
            facts_find(&facts, blocks_type(blocks, block));
        /* The buffer may be MPI_BOTTOM, so this is no pointer arithmetic. */
        char *address = (char *)((uintptr_t)blocks->buffer + (uintptr_t)blocks_offset(blocks, block, facts.extent));
        places[slot] = (struct place){address, (uint64_t)(items * facts.size)};
        run->has_device_memory |= is_on_device && facts.is_plain;
        if (facts.is_plain || facts.size == 0)
            continue;
        struct conversion *conversion = &buffers->conversions[buffers->count++];
        *conversion = (struct conversion){address, items, facts.type, is_on_device, &places[slot]};
        if (buffers->owns_types)
            PMPI_Type_dup(facts.type, &conversion->type);
    }
}

void buffers_bind(struct buffers *buffers, struct run *run, struct side sent, struct side got)
{
    const struct schedule *schedule = run->schedule;
    if (!buffers->conversions)
        buffers->conversions = memory_zeroed((size_t)(schedule->sends + schedule->receives), sizeof *buffers->conversions);
    buffers->count = 0;
    run->has_device_memory = false;
    side_bind(buffers, run, run->places, schedule->sends, sent);
    buffers->sent_count = buffers->count;
    side_bind(buffers, run, run->places + schedule->sends, schedule->receives, got);
    uint64_t bytes = 0;
    for (int index = 0; index < buffers->count; index++)
        bytes += buffers->conversions[index].place->bytes;
    char *next = arena_reserve(&buffers->packed, bytes);
    for (int index = 0; index < buffers->count; next += buffers->conversions[index++].place->bytes)
        buffers->conversions[index].place->address = next;
}

void buffers_pack(const struct buffers *buffers)
{
    for (const struct conversion *each = buffers->conversions; each < buffers->conversions + buffers->sent_count; each++)
        bytes_from_typed(each->place->address, each->place->bytes, each->buffer, each->count, each->type);
}

void buffers_unpack(const struct buffers *buffers)
{
    for (int index = buffers->sent_count; index < buffers->count; index++) {
        const struct conversion *each = &buffers->conversions[index];
        bytes_to_typed(each->place->address, each->place->bytes, each->buffer, each->count, each->type);
    }
}

void buffers_destroy(struct buffers *buffers)
{
    for (int index = 0; buffers->owns_types && index < buffers->count; index++)
        PMPI_Type_free(&buffers->conversions[index].type);
    free(buffers->conversions);
    free(buffers->packed.memory);
}
