#define _POSIX_C_SOURCE 200809L

#include "relay.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

/* Holds the longest message that six digits can announce. Pages that are never touched cost nothing. */
#define BUFFER_SIZE (1 << 20)

struct stream {
    int from, to;
    size_t length;
    char data[BUFFER_SIZE];
};

static bool write_all(int descriptor, const char *data, size_t length)
{
    while (length > 0) {
        ssize_t written = write(descriptor, data, length);
        if (written < 0 && errno != EINTR && errno != EAGAIN)
            return false;
        if (written < 0) {
            poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, -1);
            continue;
        }
        data += written;
        length -= (size_t)written;
    }
    return true;
}

/* Passes on whole messages only, so that an answer of ours never lands inside one. Returns false at the end. */
static bool stream_pump(struct stream *stream, const struct pmi_job *job)
{
    ssize_t received = read(stream->from, stream->data + stream->length, BUFFER_SIZE - stream->length);
    if (received <= 0)
        return received < 0 && (errno == EINTR || errno == EAGAIN);
    stream->length += (size_t)received;
    size_t done = 0, size;
    while ((size = pmi_message_length(stream->data + done, stream->length - done)) > 0) {
        char reply[PMI_ANSWER_SIZE];
        size_t answered = job ? pmi_answer(job, stream->data + done, size, reply) : 0;
        if (!(answered ? write_all(stream->from, reply, answered) : write_all(stream->to, stream->data + done, size)))
            return false;
        done += size;
    }
    stream->length -= done;
    memmove(stream->data, stream->data + done, stream->length);
    return stream->length < BUFFER_SIZE;
}

static _Noreturn void relay_run(int program, int launcher, const struct pmi_job *job)
{
    static struct stream requests, replies;
    requests.from = replies.to = program;
    requests.to = replies.from = launcher;
    /* Signals for the job reach every process of a task. Whether they end the rank is the program's affair. */
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, NULL);
    close(STDIN_FILENO);
    close(STDOUT_FILENO);
    struct pollfd sides[2] = {{.fd = program, .events = POLLIN}, {.fd = launcher, .events = POLLIN}};
    while (poll(sides, 2, -1) >= 0 || errno == EINTR) {
        if (sides[0].revents && !stream_pump(&requests, job))
            break;
        if (sides[1].revents && !stream_pump(&replies, NULL))
            break;
    }
    _exit(0);
}

int relay_start(int pmi, const struct pmi_job *job)
{
    int ends[2], status = 0;
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) < 0)
        return -1;
    /* The program keeps the task's process, and with it exit codes and signals. Forking twice leaves it no child. */
    pid_t middle = fork();
    if (middle == 0) {
        close(ends[0]);
        pid_t relay = fork();
        if (relay == 0)
            relay_run(ends[1], pmi, job);
        _exit(relay < 0 ? errno : 0);
    }
    if (middle < 0)
        return -1;
    /* This fails, after waiting, only where SIGCHLD is ignored. */
    waitpid(middle, &status, 0);
    if (status != 0) {
        errno = WIFEXITED(status) ? WEXITSTATUS(status) : EINTR;
        return -1;
    }
    if (dup2(ends[0], pmi) < 0)
        return -1;
    close(ends[0]);
    close(ends[1]);
    return 0;
}
