/* Failures and warnings. A function that fails records one sentence and returns false or NULL. */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include <inkray.h>
#include <stdbool.h>

#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_USAGE = 2 };

/* Each thread keeps its first failure: later ones are only its consequences. */
typedef struct Failure {
    int status;
    char message[2048];
} Failure;

void record_failure(int status, const char *format, ...) PRINTF_LIKE(2);
void prefix_failure(const char *format, ...) PRINTF_LIKE(1);

/* Macros, so that static analysis sees the false. */
#define fail(...) (record_failure(EXIT_FAILED, __VA_ARGS__), false)
#define fail_usage(...) (record_failure(EXIT_USAGE, __VA_ARGS__), false)
/* Says where the recorded failure happened. */
#define fail_within(...) (prefix_failure(__VA_ARGS__), false)

bool failed(void);
/* Returns this thread's failure, and forgets it. */
Failure take_failure(void);

/* succeeded(inkCall(..., library_error())) records the library's sentence as the failure. */
InkError *library_error(void);
bool succeeded(InkStatus status);

/* Prints each distinct warning once. */
void warn(const char *format, ...) PRINTF_LIKE(1);
void print_failure(const Failure *failure);

/* A bar on standard error, if that is a terminal. */
void show_progress(const char *label, float done);
void hide_progress(void);

#endif
