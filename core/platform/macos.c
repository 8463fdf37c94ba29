#include "core/platform/posix.h"

#include <time.h>
#include <unistd.h>

unsigned platform_core_count(void)
{
    const long count = sysconf(_SC_NPROCESSORS_ONLN);
    return count > 0 ? (unsigned)count : 1;
}

void platform_use_large_pages(void *block, size_t bytes)
{
    (void)block, (void)bytes;
}

bool monitor_init(Monitor *monitor)
{
    return posix_monitor_init(monitor, NULL);
}

/* A condition has no choice of clock here, and a relative wait needs none. */
void monitor_wait(Monitor *monitor, long milliseconds)
{
    PosixMonitor *own = posix_monitor(monitor);
    const struct timespec span = {milliseconds / 1000, milliseconds % 1000 * 1000000};
    pthread_cond_timedwait_relative_np(&own->condition, &own->mutex, &span);
}
