#ifndef SPLACE_LAUNCH_H
#define SPLACE_LAUNCH_H

#include <stdbool.h>
#include <stddef.h>

/* An argument vector, ended by NULL. It lives until the process is replaced or ends, and is never freed. */
struct words {
    size_t count;
    char **items;
};

/* Both return false if memory runs out or the file, of zero-ended words, cannot be read. */
bool words_add(struct words *words, const char *word);
bool words_read(struct words *words, const char *path);

/* Runs the planner in "env", which prints a launch, and replaces this process with that launch. Returns only on
 * failure, with the reason, and with the environment as it was.
 */
const char *launch_from_planner(const struct words *planner, const struct words *env, int seconds);

#endif
