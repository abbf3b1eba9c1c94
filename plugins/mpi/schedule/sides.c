#include "schedule/sides.h"

#include <stdlib.h>

#include "core/bytes.h"
#include "core/scope.h"

void sides_describe(struct request *request, enum collective collective, bool is_regular, int root)
{
    static const struct blocks nothing;
    const struct scope *scope = scope_of_comm(request->call.comm);
    const struct blocks *sent = request->sent.blocks, *got = request->got.blocks;
    bool is_root = scope->rank == root;
    const struct blocks *measure =
        collective == GATHER ? is_root ? got : sent : collective == SCATTER && is_root ? sent : got;
    request->block_bytes = is_regular ? blocks_bytes(measure, 0) : SIZES_UNKNOWN;
    request->usual_bytes = collective == ALLGATHER ? blocks_mean(got, scope->size) : request->block_bytes;
    if (collective == SCATTER && is_root && got->buffer == MPI_IN_PLACE)
        request->got.blocks = &nothing;
    else if (collective == ALLTOALL && sent->buffer == MPI_IN_PLACE)
        request->sent.blocks = got;
    else if (collective != SCATTER && sent->buffer == MPI_IN_PLACE)
        request->sent = (struct side){got, &scope->rank};
}

uint64_t sides_own_bytes(const struct request *request, enum collective collective, int root)
{
    const struct scope *scope = scope_of_comm(request->call.comm);
    if (collective != ALLTOALL && scope->rank != root)
        return 0;
    const struct blocks *blocks = collective == SCATTER ? request->sent.blocks : request->got.blocks;
    uint64_t bytes = 0;
    for (int block = 0; block < scope->size; block++)
        bytes += blocks_bytes(blocks, block);
    return bytes;
}

const struct blocks *snapshot_take(struct snapshot *snapshot, const struct blocks *blocks, int count)
{
    long long total = 0, *sizes = snapshot->numbers = memory_zeroed(2 * (size_t)count, sizeof *sizes);
    long long *offsets = sizes + count;
    for (int block = 0; block < count; total += sizes[block++]) {
        sizes[block] = (long long)blocks_bytes(blocks, block);
        offsets[block] = total;
    }
    char *copy = malloc((size_t)total + 1);
    if (!copy)
        return NULL;
    for (int block = 0; block < count; block++) {
        MPI_Count lower, extent;
        if (sizes[block] == 0)
            continue;
        PMPI_Type_get_extent_x(blocks_type(blocks, block), &lower, &extent);
        uintptr_t address = (uintptr_t)blocks->buffer + (uintptr_t)blocks_offset(blocks, block, extent);
        bytes_from_typed(copy + offsets[block], (uint64_t)sizes[block], (const void *)address,
                         numbers_at(&blocks->counts, block), blocks_type(blocks, block));
    }
    snapshot->blocks =
        (struct blocks){copy, numbers_of_long_longs(sizes), types_of_one(MPI_BYTE), numbers_of_long_longs(offsets)};
    return &snapshot->blocks;
}

void snapshot_free(struct snapshot *snapshot)
{
    free((void *)snapshot->blocks.buffer);
    free(snapshot->numbers);
}
