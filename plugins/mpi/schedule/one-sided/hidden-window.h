/* Windows of our own memory, in which any rank may put at any time. Freeing a window is collective and freeing a request
 * is not, so a window outlasts its request: until its ranks next make one, or until MPI ends.
 */
#ifndef SPLACE_HIDDEN_WINDOW_H
#define SPLACE_HIDDEN_WINDOW_H

#include "schedule/channel.h"

enum { CACHE_LINE = 64 };

struct hidden_window {
    MPI_Win handle;
    /* The first byte that is on a cache line's edge, and how far into the window that is. */
    char *memory;
    int start;
    /* Whether a put may be watched for by plain loads. */
    bool is_unified;
};

/* Collective. Returns a window with "bytes" of zeros in this rank, or NULL in all ranks and why not. */
struct hidden_window *hidden_window_create(struct channel *channel, int bytes, const char **cause);

/* This rank has no more use for it. */
void hidden_window_release(struct hidden_window *window);

/* Collective. Frees the windows of just these ranks that all of them have released. */
void hidden_windows_collect(struct channel *channel);

/* Collective over all processes. */
void hidden_windows_close(void);

#endif
