/* What posix.c lends to the files of Linux and macOS. */
#ifndef CORE_PLATFORM_POSIX_H
#define CORE_PLATFORM_POSIX_H

#include "core/platform/platform.h"

#include <pthread.h>

typedef struct PosixMonitor {
    pthread_mutex_t mutex;
    pthread_cond_t condition;
} PosixMonitor;

_Static_assert(sizeof(PosixMonitor) <= sizeof(Monitor), "A Monitor's storage is too small");

static inline PosixMonitor *posix_monitor(Monitor *monitor)
{
    return (PosixMonitor *)monitor->storage;
}

bool posix_monitor_init(Monitor *monitor, const pthread_condattr_t *attributes);

#endif
