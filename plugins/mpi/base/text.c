#include "base/text.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"

void text_add_list(struct text *text, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    size_t needed = text->length + (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    if (needed > text->room) {
        text->room = needed + text->room / 2;
        text->data = memory_resize(text->data, text->room, 1);
    }
    text->length += (size_t)vsnprintf(text->data + text->length, text->room - text->length, format, again);
    va_end(again);
}

void text_add(struct text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_add_list(text, format, arguments);
    va_end(arguments);
}

void text_add_numbers(struct text *text, const int *numbers, int count)
{
    for (int index = 0; index < count; index++)
        text_add(text, " %d", numbers[index]);
}

void text_clear(struct text *text)
{
    free(text->data);
    *text = (struct text){0};
}
