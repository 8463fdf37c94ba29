#define _GNU_SOURCE
#include "core/platform/platform.h"

#include <locale.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

/* Branching reflections recurse, and a host may have lowered the default. */
enum { STACK_BYTES = 8 << 20 };

unsigned platform_core_count(void)
{
    /* A farm's scheduler gives a job some of the cores through its affinity. */
    cpu_set_t allowed;
    const long count = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                           ? CPU_COUNT(&allowed)
                           : sysconf(_SC_NPROCESSORS_ONLN);
    return count > 0 ? (unsigned)count : 1;
}

bool thread_start(Thread *thread, void *(*run)(void *), void *argument)
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    const bool started = pthread_create(thread, &attributes, run, argument) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}

void thread_join(Thread thread)
{
    pthread_join(thread, NULL);
}

bool monitor_init(Monitor *monitor)
{
    pthread_condattr_t attributes;
    if (pthread_condattr_init(&attributes) != 0)
        return false;
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    bool ready = pthread_cond_init(&monitor->condition, &attributes) == 0;
    pthread_condattr_destroy(&attributes);
    if (ready && pthread_mutex_init(&monitor->mutex, NULL) != 0) {
        pthread_cond_destroy(&monitor->condition);
        ready = false;
    }
    return ready;
}

void monitor_destroy(Monitor *monitor)
{
    pthread_cond_destroy(&monitor->condition);
    pthread_mutex_destroy(&monitor->mutex);
}

void monitor_lock(Monitor *monitor)
{
    pthread_mutex_lock(&monitor->mutex);
}

void monitor_unlock(Monitor *monitor)
{
    pthread_mutex_unlock(&monitor->mutex);
}

void monitor_wait(Monitor *monitor, long milliseconds)
{
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    until.tv_nsec += milliseconds * 1000000;
    until.tv_sec += until.tv_nsec / 1000000000;
    until.tv_nsec %= 1000000000;
    pthread_cond_timedwait(&monitor->condition, &monitor->mutex, &until);
}

void monitor_signal(Monitor *monitor)
{
    pthread_cond_signal(&monitor->condition);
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
