#include "base/text.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"

static bool text_reserve(struct text *text, size_t needed)
{
    if (needed <= text->room)
        return true;
    size_t room = needed + text->room / 2;
    char *data = realloc(text->data, room);
    text->has_failed = !data && text->may_fail;
    if (text->has_failed)
        return false;
    text->data = memory_checked(data);
    text->room = room;
    return true;
}

void text_add_list(struct text *text, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    if (!text->has_failed && text_reserve(text, text->length + (size_t)vsnprintf(NULL, 0, format, arguments) + 1))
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
    *text = (struct text){.may_fail = text->may_fail};
}
