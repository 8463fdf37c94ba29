/* Warnings, failures and progress, on standard error. */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include "base/failure.h"

/* Prints each distinct warning once. */
void warn(const char *format, ...) PRINTF_LIKE(1);
void print_failure(const Failure *failure);

/* A bar on standard error, if that is a terminal. */
void show_progress(const char *label, float done);
void hide_progress(void);

#endif
