#ifndef SPLACE_HARNESS_H
#define SPLACE_HARNESS_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define REQUIRE(condition) \
    ((condition) ? (void)0 : (printf("line %d: not %s\n", __LINE__, #condition), fflush(stdout), abort()))

/* Returns the path of a file in memory with this content. It lasts until the next call. */
static inline const char *file_of(const void *content, size_t size)
{
    static int file = -1;
    static char path[32];
    if (file < 0)
        snprintf(path, sizeof path, "/proc/self/fd/%d", file = memfd_create("input", 0));
    REQUIRE(ftruncate(file, 0) == 0 && pwrite(file, content, size, 0) == (ssize_t)size);
    return path;
}

#endif
