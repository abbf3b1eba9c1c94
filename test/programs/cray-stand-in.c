/* A stand-in for Cray's MPI, which was not at hand. It only numbers a task as Cray's manual says that MPI would.
 * With LIBRARY it is the library, and without it a program that prints its rank, its host and Slurm's number for it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int stand_in_rank(void);

#ifdef LIBRARY
int stand_in_rank(void)
{
    int task = atoi(getenv("SLURM_PROCID")), rank = -1;
    const char *method = getenv("MPICH_RANK_REORDER_METHOD"), *path = getenv("MPICH_RANK_REORDER_FILE");
    if (!method || strcmp(method, "3") != 0)
        return task;
    FILE *file = fopen(path ? path : "MPICH_RANK_ORDER", "r");
    for (int index = 0; index <= task; index++)
        if (!file || fscanf(file, "%d%*[, \n]", &rank) != 1)
            exit(1);
    return rank;
}
#else
int main(void)
{
    char host[256];
    gethostname(host, sizeof host);
    printf("%d %s\ntask %s on %s\n", stand_in_rank(), host, getenv("SLURM_PROCID"), host);
    return 0;
}
#endif
