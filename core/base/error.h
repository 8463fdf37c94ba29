#ifndef CORE_BASE_ERROR_H
#define CORE_BASE_ERROR_H

#include "inkray.h"

#include <stdarg.h>

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

/* Like vsnprintf, but never cuts a UTF-8 character in half. */
void format_message(char *text, size_t capacity, const char *format, va_list arguments);

/* Tells the caller, who may have passed NULL. */
void error_set(InkError *error, InkStatus status, const char *format, ...) PRINTF_LIKE(3);

/* return FAIL(error, INK_ERROR_VALUE, "...", ...); */
#define FAIL(error, status, ...) (error_set(error, status, __VA_ARGS__), status)
#define FAIL_MEMORY(error) FAIL(error, INK_ERROR_MEMORY, "Out of memory.")
#define FAIL_CANCELLED(error) FAIL(error, INK_ERROR_CANCELLED, "Cancelled.")

/* Passes a failure on to the caller. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const InkStatus tried = (call);                                                            \
        if (tried != INK_OK)                                                                       \
            return tried;                                                                          \
    } while (0)

#endif
