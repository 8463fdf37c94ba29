/* All that depends on the operating system or the C library's locale. */
#ifndef CORE_PLATFORM_PLATFORM_H
#define CORE_PLATFORM_PLATFORM_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

typedef pthread_t Thread;

/* A mutex and a condition. */
typedef struct Monitor {
    pthread_mutex_t mutex;
    pthread_cond_t condition;
} Monitor;

unsigned platform_core_count(void);

bool thread_start(Thread *thread, void *(*run)(void *), void *argument);
void thread_join(Thread thread);

bool monitor_init(Monitor *monitor);
void monitor_destroy(Monitor *monitor);
void monitor_lock(Monitor *monitor);
void monitor_unlock(Monitor *monitor);
void monitor_wait(Monitor *monitor, long milliseconds);
void monitor_signal(Monitor *monitor);

/* Both use a decimal point, whatever locale the host has set. */
double platform_parse_number(const char *text, const char **end);
void platform_format_number(char *text, size_t capacity, int digits, double number);

#endif
