/* A function that fails records one sentence, and returns false or NULL. */
#ifndef CLI_FAILURE_H
#define CLI_FAILURE_H

#include <inkray.h>
#include <stdbool.h>

#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_USAGE = 2 };
enum { LONGEST_MESSAGE = 2048 };

/* Each thread keeps its first failure: later ones are only its consequences. */
typedef struct Failure {
    int status;
    char message[LONGEST_MESSAGE];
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

#endif
