#ifndef SPLACE_NEIGHBOURS_H
#define SPLACE_NEIGHBOURS_H

#include <mpi.h>
#include <stdbool.h>

/* A rank's edges, in the order of the buffers of a neighbourhood collective. A grid's border has MPI_PROC_NULL. */
struct neighbours {
    /* MPI_CART, MPI_GRAPH, MPI_DIST_GRAPH, or MPI_UNDEFINED for no topology and no edges. */
    int kind;
    bool is_weighted;
    int in_count, out_count;
    int *sources, *source_weights, *targets, *target_weights;
    /* The four lists, one after the other. */
    int lists[];
};

/* All lists are zero. */
struct neighbours *neighbours_create(int kind, int in_count, int out_count);

/* Both return NULL if memory runs out. */
struct neighbours *neighbours_try_create(int kind, int in_count, int out_count);
struct neighbours *neighbours_query(MPI_Comm comm);
void neighbours_free(void *neighbours);

#endif
