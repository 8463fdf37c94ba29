#include "base/job.h"

#include <sched.h>
#include <time.h>
#include <unistd.h>

static void *run(void *argument)
{
    Job *job = argument;
    if (!job->work(job->argument))
        job->failure = take_failure();
    return NULL;
}

void job_start(Job *job, bool (*work)(void *), void *argument, bool background)
{
    *job = (Job){.work = work, .argument = argument};
    job->running = background && pthread_create(&job->thread, NULL, run, job) == 0;
    if (!job->running)
        run(job);
}

bool job_finish(Job *job)
{
    if (job->running)
        pthread_join(job->thread, NULL);
    int status = job->failure.status;
    if (status != EXIT_DONE)
        record_failure(status, "%s", job->failure.message);
    *job = (Job){0};
    return status == EXIT_DONE;
}

uint32_t core_count(void)
{
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return (uint32_t)CPU_COUNT(&allowed);
    return (uint32_t)sysconf(_SC_NPROCESSORS_ONLN);
}

double memory_bytes(void)
{
    return (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
}

double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}
