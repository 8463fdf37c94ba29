#include "base/output_file.h"

#include "base/files.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

static char temporary_path[PATH_MAX + 64];
static atomic_bool temporary_exists;

static void remove_temporary(void)
{
    if (temporary_exists)
        unlink(temporary_path);
    temporary_exists = false;
}

static void end_by_signal(int number)
{
    remove_temporary();
    signal(number, SIG_DFL);
    raise(number);
}

void guard_output_files(void)
{
    static const int endings[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU, SIGPIPE};
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (signal(endings[i], end_by_signal) == SIG_IGN) /* as under nohup */
            signal(endings[i], SIG_IGN);
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size then fails like a full disk */
    atexit(remove_temporary);
}

static bool create_temporary(OutputFile *file)
{
    struct stat previous;
    bool replaces = stat(file->path, &previous) == 0;
    if (replaces && !S_ISREG(previous.st_mode))
        return fail("it is %s", S_ISDIR(previous.st_mode) ? "a folder" : "not an ordinary file");
    if (!replaces && errno == ENAMETOOLONG)
        return fail("%s", strerror(errno));

    /* Machines that share the folder may share a process id, but hardly the nanosecond too. */
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    const char *folder = folder_of(&file->arena, file->path);
    snprintf(temporary_path, sizeof temporary_path, "%s/.inkray-%ld-%ld.part", folder,
             (long)getpid(), now.tv_nsec);
    temporary_exists = true;
    file->temporary_path = temporary_path;
    file->descriptor = open(temporary_path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (file->descriptor < 0) {
        temporary_exists = false;
        return errno == ENOENT ? fail("the folder '%s' does not exist", folder)
                               : fail("%s", strerror(errno));
    }
    if (replaces)
        fchmod(file->descriptor, previous.st_mode & 0777);
    return true;
}

bool output_open(OutputFile *file, const char *path)
{
    *file = (OutputFile){0};
    char link_target[PATH_MAX];
    file->path = arena_print(&file->arena, "%s", realpath(path, link_target) ? link_target : path);
    if (create_temporary(file))
        return true;
    arena_release(&file->arena);
    return false;
}

bool output_write(OutputFile *file, const void *bytes, size_t count, int64_t offset)
{
    for (size_t done = 0; done < count && !file->error;) {
        ssize_t written = pwrite(file->descriptor, (const char *)bytes + done, count - done,
                                 offset + (int64_t)done);
        if (written > 0)
            done += (size_t)written;
        else if (written == 0 || errno != EINTR)
            file->error = written ? errno : ENOSPC;
    }
    return !file->error;
}

bool output_close(OutputFile *file, bool keep)
{
    /* A farm trusts any frame that has its name, so the bytes must reach the disk first. */
    if (keep && !file->error && fsync(file->descriptor) != 0 && errno != EINVAL)
        file->error = errno;
    if (close(file->descriptor) != 0 && !file->error)
        file->error = errno;
    if (keep && !file->error && rename(temporary_path, file->path) != 0)
        file->error = errno;
    remove_temporary();
    arena_release(&file->arena);
    if (!file->error)
        return keep;
    take_failure(); /* an encoder's account of it is less clear */
    return fail("%s", strerror(file->error));
}

bool check_writable(const char *path)
{
    OutputFile file;
    if (output_open(&file, path))
        output_close(&file, false);
    return !failed() || fail_within("Cannot write '%s'", path);
}
