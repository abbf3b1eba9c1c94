/* splace.h: what MPI lacks. Link with libsplace, which `splace runtime build -o DIR` puts beside this header.
 *
 * Every call returns MPI_SUCCESS, or passes an MPI error class to the communicator's error handler and returns that.
 * Calls that take a communicator are collective over it, must come in the same order in all its ranks, and never match
 * the program's own messages. They need an intracommunicator.
 */
#ifndef SPLACE_H
#define SPLACE_H

#include <mpi.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* Folds the blocks of a rank's sources into "recvbuf", in the order of its neighbours (Hoefler and Träff, 2009). A rank
 * without sources keeps what it had there. The second form sends each target its own block, as MPI_Neighbor_alltoallv
 * does, and each must have the "recvcount" of its target.
 */
int splace_neighbor_reduce(const void *sendbuf, void *recvbuf, int count, MPI_Datatype type, MPI_Op op, MPI_Comm comm);
int splace_neighbor_reducev(const void *sendbuf, const int sendcounts[], const int displs[], void *recvbuf,
                            int recvcount, MPI_Datatype type, MPI_Op op, MPI_Comm comm);

/* Sends to the rank "disp" steps along a dimension of a grid, and receives from as many steps back. Beyond an open
 * border nothing is sent, and "recvbuf" stays as it is. With MPI_IN_PLACE it sends what "recvbuf" holds.
 */
int splace_cart_shift_exchange(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf, int recvcount,
                               MPI_Datatype recvtype, int direction, int disp, MPI_Comm comm);

/* A graph that is no communicator (after Collom, Schafer, Bienz et al.). Making and freeing one sends nothing. Both
 * ends must list each edge, and repeated edges match in order. It may be freed while a request that was made with it
 * lives on.
 */
typedef struct splace_topology splace_topology;

int splace_topology_create(int indegree, const int sources[], int outdegree, const int destinations[],
                           splace_topology **topology);
int splace_topology_free(splace_topology **topology);

/* As MPI's calls of these names, on a topology object. They send one message along each edge. */
int splace_neighbor_allgatherv(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf,
                               const int recvcounts[], const int rdispls[], MPI_Datatype recvtype,
                               const splace_topology *topology, MPI_Comm comm);
int splace_neighbor_alltoallv(const void *sendbuf, const int sendcounts[], const int sdispls[], MPI_Datatype sendtype,
                              void *recvbuf, const int recvcounts[], const int rdispls[], MPI_Datatype recvtype,
                              const splace_topology *topology, MPI_Comm comm);

/* Makes a persistent request for MPI_Start, with the plan's schedule for this graph if it has one. That may relay, so
 * once it is started, wait for it or keep testing it before blocking in any other call.
 *
 * "indices" is NULL in all ranks or in none. It gives a number to each item of "sendbuf", at the item's position, and
 * items with one number must always be equal, also across ranks. No message then carries an item twice. With indices
 * all ranks must pass types of one size.
 */
int splace_neighbor_alltoallv_init(const void *sendbuf, const int sendcounts[], const int sdispls[],
                                   const long long indices[], MPI_Datatype sendtype, void *recvbuf,
                                   const int recvcounts[], const int rdispls[], MPI_Datatype recvtype,
                                   const splace_topology *topology, MPI_Comm comm, MPI_Request *request);

/* An exchange in which only the senders know their peers. NBX takes time by the
 * logarithm of the number of ranks; PCX and PEX take time by that number, and can be quicker on few.
 */
typedef enum { SPLACE_NBX, SPLACE_PCX, SPLACE_PEX } splace_sparse_method;

typedef struct {
    int rank, bytes;
    void *data;
} splace_message;

/* No two of "sent" may go to one rank. "received" is sorted by rank, and is for splace_messages_free. */
int splace_sparse_exchange(splace_sparse_method method, int sendcount, const splace_message sent[], int *recvcount,
                           splace_message **received, MPI_Comm comm);
void splace_messages_free(int count, splace_message *messages);

/* Datatypes after Träff, Rougier and Hunold (2014) and Träff and Rougier (2014). Numbers count elements of "oldtype".
 * The calls are local, and pass errors to the handler of MPI_COMM_WORLD. Commit and free the results as any other type.
 *
 * A bounded vector has a block at every multiple of "stride", and is cut off at "bound", which is its extent. It needs
 * 0 <= blocklength <= stride and 0 < stride. A circular vector is one that starts at "offset" in an array of "total"
 * elements, which is its extent, and goes on at 0 from the end. It also needs offset < total and bound <= total.
 */
int splace_type_create_vector_bounded(int bound, int blocklength, int stride, MPI_Datatype oldtype,
                                      MPI_Datatype *newtype);
int splace_type_create_vector_circular(int total, int offset, int bound, int blocklength, int stride,
                                       MPI_Datatype oldtype, MPI_Datatype *newtype);

/* The first blocklengths[j] elements of each of "count" buckets of "bucketsize". Its extent is all the buckets. */
int splace_type_create_bucket(int count, int bucketsize, const int blocklengths[], MPI_Datatype oldtype,
                              MPI_Datatype *newtype);

/* Makes "parts" types that together tile one array, which is the extent of each. Block j of type i has blocklengths[j]
 * elements, and starts at i * blocklengths[j] + parts * (blocklengths[0] + ... + blocklengths[j - 1]).
 */
int splace_type_create_vector_stretched(int parts, int count, const int blocklengths[], MPI_Datatype oldtype,
                                        MPI_Datatype newtypes[]);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
