#include "core/base/error.h"

#include <stdio.h>

void format_message(char *text, size_t capacity, const char *format, va_list arguments)
{
    /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): the caller started it */
    const int wanted = vsnprintf(text, capacity, format, arguments);
    if (wanted < 0 || (size_t)wanted < capacity)
        return;
    size_t end = capacity - 2;
    while (end > 0 && ((unsigned char)text[end] & 0xC0) == 0x80)
        end--;
    text[end] = '\0';
}

void error_set(InkError *error, InkStatus status, const char *format, ...)
{
    if (!error || error->size < sizeof *error)
        return;
    error->status = status;
    va_list arguments;
    va_start(arguments, format);
    format_message(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}
