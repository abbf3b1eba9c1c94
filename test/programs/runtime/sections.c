/* Rank 0 sends 1, 2, 4 and 8 bytes to rank 1, and between them switches the recorder on, off and on.
 *
 *   sections pcontrol | raise | wait | gpu LIBRARY
 *
 * "wait" stands still before each part until a line arrives on stdin, and tells of each SIGUSR2.
 * With "gpu" the 4 bytes are in the library's memory.
 */
#include <dlfcn.h>
#include <signal.h>
#include <unistd.h>

#include "check.h"

static struct sigaction recorder;
static char news[] = "signal 1\n";

static void signal_announce(int signal)
{
    recorder.sa_handler(signal);
    if (write(STDOUT_FILENO, news, strlen(news)) > 0)
        news[7]++;
}

int main(int argc, char **argv)
{
    char host[8] = "", line[8], *device = host;
    MPI_Request request;
    MPI_Init(&argc, &argv);
    int rank = rank_in(MPI_COMM_WORLD);
    if (strcmp(argv[1], "wait") == 0 && rank == 0)
        sigaction(SIGUSR2, &(struct sigaction){.sa_handler = signal_announce, .sa_flags = SA_RESTART}, &recorder);
    if (strcmp(argv[1], "gpu") == 0)
        device = dlsym(dlopen(argv[2], RTLD_NOW), "device_memory");
    MPI_Send_init(host, 8, MPI_CHAR, rank == 0 ? 1 : MPI_PROC_NULL, 0, MPI_COMM_WORLD, &request);
    for (int part = 0; part < 4; part++) {
        if (part > 0 && strcmp(argv[1], "pcontrol") == 0)
            MPI_Pcontrol(part % 2);
        if (part > 0 && strcmp(argv[1], "raise") == 0)
            raise(SIGUSR2);
        if (part > 0 && strcmp(argv[1], "wait") == 0 && rank == 0) {
            printf("before part %d\n", part);
            fflush(stdout);
            CHECK(fgets(line, sizeof line, stdin));
        }
        if (rank == 1)
            MPI_Recv(line, 8, MPI_CHAR, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        else if (part < 3)
            MPI_Send(part == 2 ? device : host, 1 << part, MPI_CHAR, 1, 0, MPI_COMM_WORLD);
        if (part == 3 && rank == 0) {
            MPI_Start(&request);
            MPI_Wait(&request, MPI_STATUS_IGNORE);
        }
    }
    MPI_Request_free(&request);
    MPI_Finalize();
    return 0;
}
