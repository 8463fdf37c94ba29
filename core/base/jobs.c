#include "core/base/jobs.h"

#include "core/platform/platform.h"
#include "core/platform/processor.h"

enum { POLL_MILLISECONDS = 20 };

typedef struct Pool {
    const Jobs *jobs;
    atomic_size_t next_job;
    atomic_uint next_worker;
    Monitor monitor;
    unsigned finished;
} Pool;

static void *work(void *argument)
{
    Pool *pool = argument;
    const Jobs *jobs = pool->jobs;
    const unsigned worker = atomic_fetch_add(&pool->next_worker, 1);
    processor_flush_denormals();
    while (!atomic_load(jobs->cancel)) {
        const size_t job = atomic_fetch_add(&pool->next_job, 1);
        if (job >= jobs->count)
            break;
        jobs->run(jobs->context, job, worker);
    }
    monitor_lock(&pool->monitor);
    pool->finished++;
    monitor_signal(&pool->monitor);
    monitor_unlock(&pool->monitor);
    return NULL;
}

static void poll_host(const Jobs *jobs)
{
    if (!atomic_load(jobs->cancel) && jobs->poll(jobs->context))
        atomic_store(jobs->cancel, true);
}

InkStatus jobs_run(const Jobs *jobs, const Memory *memory, InkError *error)
{
    poll_host(jobs);
    const unsigned wanted = jobs->count < jobs->threads ? (unsigned)jobs->count : jobs->threads;
    if (wanted == 0)
        return INK_OK;
    Thread *threads = memory_alloc(memory, wanted, sizeof *threads);
    Pool pool = {.jobs = jobs};
    if (!threads || !monitor_init(&pool.monitor)) {
        memory_free(memory, threads);
        return FAIL_MEMORY(error);
    }
    unsigned started = 0;
    while (started < wanted && thread_start(&threads[started], work, &pool))
        started++;

    for (bool done = started == 0; !done;) {
        monitor_lock(&pool.monitor);
        if (pool.finished < started)
            monitor_wait(&pool.monitor, POLL_MILLISECONDS);
        done = pool.finished == started;
        monitor_unlock(&pool.monitor);
        poll_host(jobs);
    }
    for (unsigned i = 0; i < started; i++)
        thread_join(threads[i]);
    monitor_destroy(&pool.monitor);
    memory_free(memory, threads);
    return started ? INK_OK
                   : FAIL(error, INK_ERROR_SYSTEM, "The system refused to start a thread.");
}
