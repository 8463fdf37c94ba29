/* A file that appears whole or not at all. Only one may be open at a time. */
#ifndef CLI_OUTPUT_FILE_H
#define CLI_OUTPUT_FILE_H

#include "base/arena.h"

typedef struct OutputFile {
    Arena arena;
    const char *path;
    const char *temporary_path; /* where the bytes are until it is closed */
    int descriptor;
    int error; /* the errno of the first write that failed: encoders often lose it */
} OutputFile;

/* Makes Ctrl-C, a scheduler's signal and exit() remove the unfinished file. */
void guard_output_files(void);

/* These fail with only the reason. */
bool output_open(OutputFile *file, const char *path);
bool output_write(OutputFile *file, const void *bytes, size_t count, int64_t offset);
/* Gives the file its name if `keep`, and else removes it. Returns whether it was kept. */
bool output_close(OutputFile *file, bool keep);

/* Finds out before a long render whether its result can be saved. */
bool check_writable(const char *path);

#endif
