/* All that depends on the operating system or the C library's locale. */
#ifndef CORE_PLATFORM_PLATFORM_H
#define CORE_PLATFORM_PLATFORM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

/* Branching reflections recurse, and a host may have lowered the default. */
enum { THREAD_STACK_BYTES = 8 << 20 };

/* These two hide the system's own types, because windows.h defines `near` and `far`. */
typedef struct Thread {
    uintptr_t handle;
    void *(*run)(void *);
    void *argument;
} Thread;

/* A mutex and a condition. */
typedef struct Monitor {
    uint64_t storage[16];
} Monitor;

unsigned platform_core_count(void);

/* Asks for large pages, which spare a large block most of its faults. It may do nothing. */
void platform_use_large_pages(void *block, size_t bytes);

/* `thread` must stay where it is until it is joined. */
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

/* The same for every path that leads to one file. `number` is 0 if the system cannot tell. */
typedef struct FileIdentity {
    uint64_t device, number;
} FileIdentity;

/* Opens an ordinary file to read its bytes, or returns NULL. The path is UTF-8. */
FILE *platform_open_file(const char *path, FileIdentity *identity, uint64_t *size);
bool platform_is_separator(char letter);

#endif
