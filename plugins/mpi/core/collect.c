/* Texts pass up a binomial tree one at a time, so no rank holds more than one or talks to more than log(size) others. */
#include "core/collect.h"

#include <stdlib.h>

#include "base/memory.h"

static void pass_on(MPI_Comm comm, int rank, const char *data, int length, FILE *file)
{
    if (rank > 0)
        PMPI_Ssend(data ? data : "", length, MPI_CHAR, rank & (rank - 1), 0, comm);
    else if (file && length > 0)
        fwrite(data, 1, (size_t)length, file);
}

void collect_texts(MPI_Comm comm, const struct text *own, FILE *file)
{
    int rank, size, length;
    char *data = NULL;
    PMPI_Comm_rank(comm, &rank);
    PMPI_Comm_size(comm, &size);
    pass_on(comm, rank, own->data, (int)own->length, file);
    for (int span = 1; !(rank & span) && rank + span < size; span *= 2) {
        int child = rank + span;
        for (int author = child; author < child + span && author < size; author++) {
            MPI_Status status;
            PMPI_Probe(child, 0, comm, &status);
            PMPI_Get_count(&status, MPI_CHAR, &length);
            data = memory_resize(data, (size_t)length, 1);
            PMPI_Recv(data, length, MPI_CHAR, child, 0, comm, MPI_STATUS_IGNORE);
            pass_on(comm, rank, data, length, file);
        }
    }
    free(data);
}
