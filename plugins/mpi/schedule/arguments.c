#include "schedule/arguments.h"

/* Only the library knows whether a type is committed. It is asked by a send to nobody, on a communicator of ours. */
static MPI_Comm lenient;
static bool is_open, refuses_aliases;

void arguments_open(void)
{
    /* SimGrid ends the simulation at some of these mistakes. */
#ifndef SMPI_H
    int value = 0;
    PMPI_Comm_dup(MPI_COMM_SELF, &lenient);
    PMPI_Comm_set_errhandler(lenient, MPI_ERRORS_RETURN);
    refuses_aliases = PMPI_Allgather(&value, 1, MPI_INT, &value, 1, MPI_INT, lenient) != MPI_SUCCESS;
    is_open = true;
#endif
}

void arguments_close(void)
{
    if (is_open)
        PMPI_Comm_free(&lenient);
    is_open = false;
}

bool arguments_suit_side(const struct blocks *blocks, int count)
{
    bool is_uniform = !numbers_vary(&blocks->counts), has_asked = false;
    MPI_Datatype asked = MPI_DATATYPE_NULL;
    if (is_open && count > 0 && blocks->buffer == MPI_IN_PLACE)
        return false;
    for (int block = 0; is_open && block < (is_uniform && count > 0 ? 1 : count); block++) {
        MPI_Count items = numbers_at(&blocks->counts, block);
        MPI_Datatype type = blocks_type(blocks, block);
        if (items < 0)
            return false;
        if (items == 0 || (has_asked && type == asked))
            continue;
        /* An offset from MPI_BOTTOM is an address. Nothing is read there, so any other will do. */
        const void *buffer = numbers_at(&blocks->offsets, block) != 0 ? &lenient : blocks->buffer;
        if (PMPI_Send(buffer, 1, type, MPI_PROC_NULL, 0, lenient) != MPI_SUCCESS)
            return false;
        has_asked = true;
        asked = type;
    }
    return true;
}

/* Whether the one block of "own" is the very block "index" of "all", for which a program must say MPI_IN_PLACE. */
static bool is_alias(const struct blocks *own, const struct blocks *all, int index)
{
    MPI_Count lower, extent, items = own->counts.each;
    if (!refuses_aliases || !own->buffer || items == 0 || own->types.each != all->types.each ||
        items != numbers_at(&all->counts, index))
        return false;
    PMPI_Type_get_extent_x(all->types.each, &lower, &extent);
    /* MPICH looks for the block by the type's size, and so misses an alias where that is not the extent. */
    return (index == 0 || extent == type_size_of(all->types.each)) &&
           (uintptr_t)own->buffer == (uintptr_t)all->buffer + (uintptr_t)blocks_offset(all, index, extent);
}

/* MPICH refuses an alltoallv whose sides have one buffer, one type and one array of counts, whatever that holds. */
static bool is_uneven_alias(const struct blocks *sent, const struct blocks *got)
{
    static const int none = 0;
    const struct numbers *a = &sent->counts, *b = &got->counts;
    MPI_Datatype type = got->types.each;
    if (!refuses_aliases || sent->buffer != got->buffer || sent->types.each != type || !numbers_vary(a) ||
        a->ints != b->ints || a->longs != b->longs || a->long_longs != b->long_longs)
        return false;
    void *buffer = (void *)got->buffer;
    return PMPI_Alltoallv(buffer, &none, &none, type, buffer, &none, &none, type, lenient) != MPI_SUCCESS;
}

bool arguments_suit_dense(enum collective collective, const struct blocks *sent, const struct blocks *got, int root,
                          int rank, int size)
{
    if (collective == BCAST)
        return arguments_suit_side(got, 1);
    const struct blocks *own = collective == SCATTER ? got : sent, *all = collective == SCATTER ? sent : got;
    if ((collective == GATHER || collective == SCATTER) && rank != root)
        return arguments_suit_side(own, 1);
    if (!arguments_suit_side(all, size))
        return false;
    if (own->buffer == MPI_IN_PLACE)
        return true;
    if (collective == ALLTOALL)
        return arguments_suit_side(sent, size) && !is_alias(sent, got, 0) && !is_uneven_alias(sent, got);
    return arguments_suit_side(own, 1) && !is_alias(own, all, rank);
}

/* Libraries differ in when they let the two buffers be one, so that too is asked, by a call that changes nothing. */
static bool library_accepts(enum collective collective, const struct reduction *reduction, bool is_aliased)
{
    static char one, other;
    void *result = is_aliased ? (void *)reduction->result.buffer : &other;
    const void *input = is_aliased ? result : &one;
    MPI_Count items = is_aliased ? reduction->input.counts.each : 0;
    int count = items < 2 ? (int)items : 2;
    MPI_Datatype type = reduction->input.types.each;
    if (collective == REDUCE)
        return PMPI_Reduce(input, result, count, type, reduction->op, 0, lenient) == MPI_SUCCESS;
    if (collective == ALLREDUCE)
        return PMPI_Allreduce(input, result, count, type, reduction->op, lenient) == MPI_SUCCESS;
    return PMPI_Reduce_scatter_block(input, result, count, type, reduction->op, lenient) == MPI_SUCCESS;
}

bool arguments_suit_reduction(enum collective collective, const struct reduction *reduction, bool has_result,
                              bool is_in_place)
{
    if (!is_open)
        return reduction->input.counts.each >= 0;
    bool is_aliased = has_result && !is_in_place && reduction->input.buffer == reduction->result.buffer;
    return arguments_suit_side(&reduction->input, 1) && arguments_suit_side(&reduction->result, has_result) &&
           library_accepts(collective, reduction, is_aliased);
}
