/* A name for each communicator, which all its ranks share and no duplicate has. */
#ifndef SPLACE_CONTEXT_H
#define SPLACE_CONTEXT_H

#include <mpi.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/table.h"

struct context {
    uint64_t name, members;
    int rank, size;
    bool is_inter, is_foreign;
    /* Collective calls so far. */
    uint32_t calls;
    /* How many communicators were made from this one, for each list of members. */
    struct table children;
    /* The world rank of each of the "size" processes that a rank in a call names. */
    int peers[];
};

void contexts_open(void);
void contexts_close(void);

/* NULL for MPI_COMM_NULL, and where a member is of another job, whose half of the traffic no trace would have. */
struct context *context_of(MPI_Comm comm);

/* "parent" is MPI_COMM_NULL unless all members passed the same one. "tag" tells apart calls that may overlap. */
void context_derive(MPI_Comm parent, int tag, MPI_Comm made);

/* Asks MPI nothing about "made", which may still be unfinished. */
void context_duplicate(MPI_Comm parent, MPI_Comm made);

void context_forget(const MPI_Comm *comm);

#endif
