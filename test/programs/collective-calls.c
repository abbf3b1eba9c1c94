/* Makes one collective call on the world for each OPERATION BYTES ROOT among its arguments. BYTES is one block of doubles. */
#include <mpi.h>
#include <stdlib.h>
#include <string.h>

static void call(const char *name, int count, int root, int ranks) {
  const MPI_Datatype type = MPI_DOUBLE;
  const MPI_Comm world = MPI_COMM_WORLD;
  double *in = calloc((size_t)count * ranks, sizeof *in), *out = calloc((size_t)count * ranks, sizeof *out);
  int *counts = malloc(ranks * sizeof *counts), *offsets = malloc(ranks * sizeof *offsets);
  for (int rank = 0; rank < ranks; rank++) counts[rank] = count, offsets[rank] = rank * count;
  if (!strcmp(name, "bcast")) MPI_Bcast(in, count, type, root, world);
  else if (!strcmp(name, "gather")) MPI_Gather(in, count, type, out, count, type, root, world);
  else if (!strcmp(name, "scatter")) MPI_Scatter(in, count, type, out, count, type, root, world);
  else if (!strcmp(name, "reduce")) MPI_Reduce(in, out, count, type, MPI_SUM, root, world);
  else if (!strcmp(name, "allreduce")) MPI_Allreduce(in, out, count, type, MPI_SUM, world);
  else if (!strcmp(name, "allgather")) MPI_Allgather(in, count, type, out, count, type, world);
  else if (!strcmp(name, "allgatherv")) MPI_Allgatherv(in, count, type, out, counts, offsets, type, world);
  else if (!strcmp(name, "alltoall")) MPI_Alltoall(in, count, type, out, count, type, world);
  else if (!strcmp(name, "reduce-scatter")) MPI_Reduce_scatter(in, out, counts, type, MPI_SUM, world);
  else if (!strcmp(name, "scan")) MPI_Scan(in, out, count, type, MPI_SUM, world);
  else MPI_Abort(world, 2);
  free(in), free(out), free(counts), free(offsets);
}

int main(int argc, char **argv) {
  int ranks;
  MPI_Init(&argc, &argv);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  for (int word = 1; word + 2 < argc; word += 3)
    call(argv[word], atoi(argv[word + 1]) / (int)sizeof(double), atoi(argv[word + 2]), ranks);
  MPI_Finalize();
  return 0;
}
