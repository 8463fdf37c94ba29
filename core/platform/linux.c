#include "core/platform/posix.h"

#include <sched.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

unsigned platform_core_count(void)
{
    /* A farm's scheduler gives a job some of the cores through its affinity. */
    cpu_set_t allowed;
    const long count = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                           ? CPU_COUNT(&allowed)
                           : sysconf(_SC_NPROCESSORS_ONLN);
    return count > 0 ? (unsigned)count : 1;
}

void platform_use_large_pages(void *block, size_t bytes)
{
    const size_t large = 2 << 20, before = -(uintptr_t)block % large;
    if (bytes >= before + large)
        madvise((char *)block + before, (bytes - before) / large * large, MADV_HUGEPAGE);
}

bool monitor_init(Monitor *monitor)
{
    pthread_condattr_t attributes;
    if (pthread_condattr_init(&attributes) != 0)
        return false;
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    const bool ready = posix_monitor_init(monitor, &attributes);
    pthread_condattr_destroy(&attributes);
    return ready;
}

void monitor_wait(Monitor *monitor, long milliseconds)
{
    PosixMonitor *own = posix_monitor(monitor);
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    until.tv_nsec += milliseconds * 1000000;
    until.tv_sec += until.tv_nsec / 1000000000;
    until.tv_nsec %= 1000000000;
    pthread_cond_timedwait(&own->condition, &own->mutex, &until);
}
