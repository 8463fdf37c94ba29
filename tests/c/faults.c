#include "tests/c/faults.h"

#if __has_include(<embree4/rtcore.h>)
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif
#include <errno.h>
#include <pthread.h>

Fault scene_memory_fault, malloc_fault, embree_memory_fault, thread_fault;
const char *embree_config;

void fault_arm(Fault *fault, long nth)
{
    fault->struck = false;
    fault->countdown = nth;
}

bool fault_disarm(Fault *fault)
{
    fault->countdown = 0;
    return atomic_exchange(&fault->struck, false);
}

/* Relaxed, so that it does not order threads and hide a race from ThreadSanitizer. */
bool fault_strikes(Fault *fault)
{
    if (atomic_fetch_sub_explicit(&fault->countdown, 1, memory_order_relaxed) != 1)
        return fault->lasting && atomic_load_explicit(&fault->struck, memory_order_relaxed);
    fault->struck = true;
    return true;
}

void *__real_malloc(size_t bytes);
int __real_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                          void *argument);
RTCDevice __real_rtcNewDevice(const char *config);

void *__wrap_malloc(size_t bytes)
{
    if (!fault_strikes(&malloc_fault))
        return __real_malloc(bytes);
    errno = ENOMEM;
    return NULL;
}

int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                          void *argument)
{
    return fault_strikes(&thread_fault) ? EAGAIN
                                        : __real_pthread_create(thread, attributes, run, argument);
}

static bool allow_memory(void *user, ssize_t bytes, bool after)
{
    (void)user, (void)after;
    return bytes <= 0 || !fault_strikes(&embree_memory_fault);
}

RTCDevice __wrap_rtcNewDevice(const char *config)
{
    RTCDevice device = __real_rtcNewDevice(embree_config ? embree_config : config);
    if (device)
        rtcSetDeviceMemoryMonitorFunction(device, allow_memory, NULL);
    return device;
}
