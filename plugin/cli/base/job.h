/* Work on another thread, and what the machine offers. */
#ifndef CLI_JOB_H
#define CLI_JOB_H

#include "base/failure.h"

#include <pthread.h>

/* Starts as {0}. */
typedef struct Job {
    bool (*work)(void *);
    void *argument;
    pthread_t thread;
    bool running;
    Failure failure;
} Job;

/* Unless `background`, the work is done on return. */
void job_start(Job *job, bool (*work)(void *), void *argument, bool background);
/* Waits for the job, if one was started. Its failure becomes the caller's. */
bool job_finish(Job *job);

uint32_t core_count(void);
double memory_bytes(void);
double seconds_now(void);

#endif
