#define _POSIX_C_SOURCE 200809L

#include "launch.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define CHUNK 65536

extern char **environ;

bool words_add(struct words *words, const char *word)
{
    char **items = realloc(words->items, (words->count + 2) * sizeof *items);
    if (!items)
        return false;
    items[words->count++] = (char *)word;
    items[words->count] = NULL;
    words->items = items;
    return true;
}

static time_t now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec;
}

/* Reads zero-ended records up to the end of the input. Returns false on an error, or with ETIMEDOUT at the deadline. */
static bool records_read(struct words *records, int input, time_t deadline)
{
    char *data = NULL;
    size_t length = 0;
    for (ssize_t received = 1; received != 0; length += received > 0 ? (size_t)received : 0) {
        if (now() > deadline) {
            errno = ETIMEDOUT;
            return false;
        }
        if (!(data = realloc(data, length + CHUNK)))
            return false;
        errno = EINTR;
        received =
            poll(&(struct pollfd){.fd = input, .events = POLLIN}, 1, 200) > 0 ? read(input, data + length, CHUNK) : -1;
        if (received < 0 && errno != EINTR)
            return false;
    }
    errno = EINVAL;
    bool complete = length > 0 && data[length - 1] == '\0';
    for (size_t start = 0; complete && start < length; start += strlen(data + start) + 1)
        complete = words_add(records, data + start);
    return complete;
}

bool words_read(struct words *words, const char *path)
{
    int file = open(path, O_RDONLY);
    if (file < 0)
        return false;
    bool complete = records_read(words, file, now() + 10);
    close(file);
    return complete;
}

static const char *planner_run(struct words *records, const struct words *planner, int seconds)
{
    int ends[2], status = -1;
    if (pipe(ends) < 0)
        return "cannot start the planner";
    pid_t child = fork();
    if (child == 0) {
        /* Standard input is the job's. */
        dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
        dup2(ends[1], STDOUT_FILENO);
        close(ends[0]);
        close(ends[1]);
        execvp(planner->items[0], planner->items);
        _exit(127);
    }
    close(ends[1]);
    bool complete = child > 0 && records_read(records, ends[0], now() + seconds);
    bool is_late = !complete && errno == ETIMEDOUT;
    close(ends[0]);
    if (is_late)
        kill(child, SIGKILL);
    while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    if (is_late)
        return "the planner took too long";
    if (WIFEXITED(status) && WEXITSTATUS(status) == 127)
        return "the planner is missing";
    return complete && status == 0 ? NULL : "the planner failed";
}

/* Whether a record sets or unsets the variable of this entry of the environment. */
static bool is_changed(const struct words *records, const char *entry)
{
    size_t length = strcspn(entry, "=");
    for (size_t index = 0; index < records->count; index++) {
        const char *record = records->items[index];
        if (strchr("SU", record[0]) && *record && strcspn(record + 1, "=") == length &&
            strncmp(record + 1, entry, length) == 0)
            return true;
    }
    return false;
}

/* Each record sets a variable (S), unsets one (U) or is an argument (A). */
static const char *records_exec(const struct words *records)
{
    struct words argv = {0}, env = {0};
    bool built = true;
    for (char **entry = environ; *entry; entry++)
        built = built && (is_changed(records, *entry) || words_add(&env, *entry));
    for (size_t index = 0; index < records->count; index++) {
        const char *record = records->items[index];
        if (record[0] == 'A' || record[0] == 'S')
            built = built && words_add(record[0] == 'A' ? &argv : &env, record + 1);
    }
    if (!built || argv.count == 0 || env.count == 0)
        return "the planner gave no launch";
    environ = env.items;
    execvp(argv.items[0], argv.items);
    return "cannot start the placed launch";
}

const char *launch_from_planner(const struct words *planner, const struct words *env, int seconds)
{
    char **own = environ;
    environ = env->items;
    /* srun has blocked signals for its own threads. Planning must stay interruptible, and a mask outlasts exec. */
    sigset_t none, blocked;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, &blocked);
    struct words records = {0};
    const char *problem = planner_run(&records, planner, seconds);
    if (!problem)
        problem = records_exec(&records);
    sigprocmask(SIG_SETMASK, &blocked, NULL);
    environ = own;
    return problem;
}
