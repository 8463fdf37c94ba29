#include "base/failure.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local Failure current;
static _Thread_local InkError last_error;

void record_failure(int status, const char *format, ...)
{
    if (failed())
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(current.message, sizeof current.message, format, arguments);
    va_end(arguments);
    current.status = status;
}

void prefix_failure(const char *format, ...)
{
    char place[sizeof current.message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(place, sizeof place, format, arguments);
    va_end(arguments);
    Failure cause = take_failure();
    record_failure(cause.status ? cause.status : EXIT_FAILED, "%s: %s", place, cause.message);
}

bool failed(void)
{
    return current.status != EXIT_DONE;
}

Failure take_failure(void)
{
    Failure taken = current;
    current.status = EXIT_DONE;
    current.message[0] = '\0';
    return taken;
}

InkError *library_error(void)
{
    last_error.size = sizeof last_error;
    return &last_error;
}

bool succeeded(InkStatus status)
{
    return status == INK_OK || fail("%s", last_error.message);
}
