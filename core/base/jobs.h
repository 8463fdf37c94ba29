/* Runs work on threads while the calling thread attends to the host. */
#ifndef CORE_BASE_JOBS_H
#define CORE_BASE_JOBS_H

#include "core/base/error.h"
#include "core/base/memory.h"

#include <stdatomic.h>

typedef struct Jobs {
    size_t count;
    unsigned threads;
    void *context;
    /* Jobs start in order. `worker` is below `threads`. */
    void (*run)(void *context, size_t job, unsigned worker);
    /* On the calling thread: at the start, now and then, and at the end. True cancels. */
    bool (*poll)(void *context);
    atomic_bool *cancel; /* once set, by anyone, no more jobs start */
} Jobs;

/* Fails only if it cannot start. The caller finds out from `cancel` whether all jobs ran. */
InkStatus jobs_run(const Jobs *jobs, const Memory *memory, InkError *error);

#endif
