/* Work on another thread, and what the machine offers. */
#ifndef CLI_JOB_H
#define CLI_JOB_H

#include "base/report.h"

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
void jobStart(Job *job, bool (*work)(void *), void *argument, bool background);
/* Waits for the job, if one was started. Its failure becomes the caller's. */
bool jobFinish(Job *job);

uint32_t coreCount(void);
double memoryBytes(void);
double secondsNow(void);

#endif
