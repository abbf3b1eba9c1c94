/* These take the place of MPI's topology constructors. Each lets the library make the topology with no rank moved,
 * which checks the arguments and is the answer to fall back on, and makes it again on a permuted communicator if that
 * pays.
 */
#ifndef SPLACE_REORDER_H
#define SPLACE_REORDER_H

#include <mpi.h>

int reorder_cart_create(MPI_Comm old, int dimensions, const int dims[], const int periods[], int reorder,
                        MPI_Comm *made);
/* Gives the rank that the last grid on this communicator gave, if that was tiled and had this shape. */
int reorder_cart_map(MPI_Comm old, int dimensions, const int dims[], const int periods[], int *rank);
int reorder_graph_create(MPI_Comm old, int vertices, const int index[], const int edges[], int reorder, MPI_Comm *made);
int reorder_dist_graph_create(MPI_Comm old, int count, const int sources[], const int degrees[], const int targets[],
                              const int weights[], MPI_Info info, int reorder, MPI_Comm *made);
int reorder_dist_graph_create_adjacent(MPI_Comm old, int in_count, const int sources[], const int source_weights[],
                                       int out_count, const int targets[], const int target_weights[], MPI_Info info,
                                       int reorder, MPI_Comm *made);

#endif
