/* What Linux and macOS share. */
#include "core/platform/posix.h"

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

_Static_assert(sizeof(pthread_t) <= sizeof(uintptr_t), "A Thread cannot hold a pthread_t");

bool thread_start(Thread *thread, void *(*run)(void *), void *argument)
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    pthread_attr_setstacksize(&attributes, THREAD_STACK_BYTES);
    pthread_t handle = 0;
    const bool started = pthread_create(&handle, &attributes, run, argument) == 0;
    pthread_attr_destroy(&attributes);
    *thread = (Thread){(uintptr_t)handle, run, argument};
    return started;
}

void thread_join(Thread thread)
{
    pthread_join((pthread_t)thread.handle, NULL);
}

bool posix_monitor_init(Monitor *monitor, const pthread_condattr_t *attributes)
{
    PosixMonitor *own = posix_monitor(monitor);
    if (pthread_cond_init(&own->condition, attributes) != 0)
        return false;
    if (pthread_mutex_init(&own->mutex, NULL) == 0)
        return true;
    pthread_cond_destroy(&own->condition);
    return false;
}

void monitor_destroy(Monitor *monitor)
{
    pthread_cond_destroy(&posix_monitor(monitor)->condition);
    pthread_mutex_destroy(&posix_monitor(monitor)->mutex);
}

void monitor_lock(Monitor *monitor)
{
    pthread_mutex_lock(&posix_monitor(monitor)->mutex);
}

void monitor_unlock(Monitor *monitor)
{
    pthread_mutex_unlock(&posix_monitor(monitor)->mutex);
}

void monitor_signal(Monitor *monitor)
{
    pthread_cond_signal(&posix_monitor(monitor)->condition);
}

/* Returns the thread's locale, for leave_c_locale. */
static locale_t enter_c_locale(void)
{
    locale_t c = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return c ? uselocale(c) : (locale_t)0;
}

static void leave_c_locale(locale_t previous)
{
    if (previous)
        freelocale(uselocale(previous));
}

double platform_parse_number(const char *text, const char **end)
{
    locale_t previous = enter_c_locale();
    char *stop = NULL;
    const double number = strtod(text, &stop);
    leave_c_locale(previous);
    *end = stop;
    return number;
}

void platform_format_number(char *text, size_t capacity, int digits, double number)
{
    locale_t previous = enter_c_locale();
    snprintf(text, capacity, "%.*g", digits, number);
    leave_c_locale(previous);
}

FILE *platform_open_file(const char *path, FileIdentity *identity, uint64_t *size)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return NULL;
    *identity = (FileIdentity){(uint64_t)status.st_dev, (uint64_t)status.st_ino};
    *size = (uint64_t)status.st_size;
    return fopen(path, "rb");
}

bool platform_is_separator(char letter)
{
    return letter == '/';
}
