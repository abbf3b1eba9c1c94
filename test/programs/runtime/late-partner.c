/*
 * Usage: late-partner FILE [WORD...]
 * A stand-in for a program whose time depends on its placement. FILE holds three numbers: each rank exchanges with the
 * rank whose number differs in the bits of the first, for as many steps as the second says. In each step one of the two is
 * late by the third, in milliseconds: if they share a node where it is positive, and else if they do not.
 */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int main(int argc, char **argv) {
  int rank, bits, steps, lateness;
  FILE *input = fopen(argv[1], "r");
  if (!input || fscanf(input, "%d %d %d", &bits, &steps, &lateness) != 3) return 3;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  static char mine[4096], theirs[4096];
  gethostname(mine, sizeof mine - 1);
  int together = 0;
  for (int step = 0; step < steps; step++) {
    if (step > 0 && (rank & bits) && together == (lateness > 0)) usleep(1000 * abs(lateness));
    MPI_Sendrecv(mine, sizeof mine, MPI_CHAR, rank ^ bits, 0, theirs, sizeof theirs, MPI_CHAR, rank ^ bits, 0,
                 MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    together = strcmp(mine, theirs) == 0;
    if (rank == 0 && step == 0) printf("%s\n", together ? "together" : "apart");
    if (rank == 0 && step == 100) printf("under way\n");
    fflush(stdout);
    if (steps > 100) usleep(20000);
  }
  return MPI_Finalize();
}
