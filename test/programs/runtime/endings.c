/* Each round sends 100 bytes to the next rank. Rank 1 then ends the job in some way, while the others are blocked.
 *
 *   endings abort | exit | return | hang | endless | late | finish ROUNDS
 *
 * With "return" no rank calls MPI_Finalize. With "late" all but rank 1 do, and it hangs. "endless" sends on and on.
 */
#include <signal.h>
#include <unistd.h>

#include "check.h"

/* The recorder must leave the program its signals: no handler, and the mask as it was. */
static void signals_check(void)
{
    sigset_t blocked;
    struct sigaction action;
    CHECK(sigprocmask(SIG_BLOCK, NULL, &blocked) == 0 && !sigismember(&blocked, SIGTERM));
    CHECK(sigaction(SIGTERM, NULL, &action) == 0 && action.sa_handler == SIG_DFL);
}

int main(int argc, char **argv)
{
    char message[100] = "";
    const char *how = argv[1];
    MPI_Init(&argc, &argv);
    signals_check();
    int rank = rank_in(MPI_COMM_WORLD), size = size_of(MPI_COMM_WORLD), is_endless = strcmp(how, "endless") == 0;
    for (int round = 0; is_endless || round < atoi(argv[2]); round++) {
        MPI_Sendrecv_replace(message, sizeof message, MPI_CHAR, (rank + 1) % size, 0, (rank + size - 1) % size, 0,
                             MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        if (is_endless)
            usleep(1000);
    }
    MPI_Barrier(MPI_COMM_WORLD);
    if (strcmp(how, "return") == 0)
        return 0;
    if (rank == 1 && strcmp(how, "abort") == 0)
        MPI_Abort(MPI_COMM_WORLD, 7);
    if (rank == 1 && strcmp(how, "exit") == 0)
        exit(3);
    while (rank == 1 && strcmp(how, "finish") != 0)
        pause();
    if (strcmp(how, "late") != 0)
        MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
