#include "base/report.h"

#include "base/text.h"

#include <jansson.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { MAX_WARNINGS = 200, BAR_WIDTH = 30 };

static pthread_mutex_t terminal = PTHREAD_MUTEX_INITIALIZER;
static json_t *warnings_given;
static bool bar_shown;

static void erase_bar(void)
{
    if (bar_shown)
        fputs("\r\033[K", stderr);
    bar_shown = false;
}

static void print_sentence(const char *kind, const char *message)
{
    Arena arena = {0};
    const char *line = printable_text(&arena, message);
    bool has_stop = *line && strchr(".?", line[strlen(line) - 1]);
    erase_bar();
    fprintf(stderr, "inkray: %s: %s%s\n", kind, line, has_stop ? "" : ".");
    arena_release(&arena);
}

void warn(const char *format, ...)
{
    char message[LONGEST_MESSAGE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    pthread_mutex_lock(&terminal);
    if (!warnings_given)
        warnings_given = json_object();
    size_t count = json_object_size(warnings_given);
    if (count <= MAX_WARNINGS && !json_object_get(warnings_given, message)) {
        json_object_set_new_nocheck(warnings_given, message, json_true());
        print_sentence("warning", count < MAX_WARNINGS ? message : "Further warnings are left out");
    }
    pthread_mutex_unlock(&terminal);
}

void print_failure(const Failure *failure)
{
    pthread_mutex_lock(&terminal);
    print_sentence("error", failure->message);
    pthread_mutex_unlock(&terminal);
}

void show_progress(const char *label, float done)
{
    if (!isatty(STDERR_FILENO))
        return;
    char bar[BAR_WIDTH + 1] = {0};
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = (float)i + 0.5f < done * BAR_WIDTH ? '#' : '-';
    pthread_mutex_lock(&terminal);
    fprintf(stderr, "\r%s [%s] %3.0f%%\033[K", label, bar, done * 100);
    bar_shown = true;
    pthread_mutex_unlock(&terminal);
}

void hide_progress(void)
{
    pthread_mutex_lock(&terminal);
    erase_bar();
    pthread_mutex_unlock(&terminal);
}
