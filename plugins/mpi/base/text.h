#ifndef SPLACE_TEXT_H
#define SPLACE_TEXT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

#define PRINTF_LIKE(position) __attribute__((format(printf, position, position + 1)))

/* A string that grows. All zeros is an empty one, whose "data" is NULL. */
struct text {
    char *data;
    size_t length, room;
    /* If it may fail, a lack of memory does not end the job, and nothing more is added. */
    bool may_fail, has_failed;
};

PRINTF_LIKE(2) void text_add(struct text *text, const char *format, ...);
void text_add_list(struct text *text, const char *format, va_list arguments);

/* Adds each number with a blank in front. */
void text_add_numbers(struct text *text, const int *numbers, int count);

void text_clear(struct text *text);

#endif
