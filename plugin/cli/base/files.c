#include "base/files.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

bool is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

bool is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

const char *file_name_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *folder_of(Arena *arena, const char *path)
{
    int length = (int)(file_name_of(path) - path);
    return length ? arena_print(arena, "%.*s", length > 1 ? length - 1 : 1, path) : ".";
}

const char *extension_of(const char *path)
{
    const char *dot = strrchr(file_name_of(path), '.');
    return dot ? dot + 1 : "";
}

bool has_extension(const char *path, const char *extension)
{
    return strcasecmp(extension_of(path), extension) == 0;
}

static bool measure(const char *path, size_t *size)
{
    struct stat status;
    if (stat(path, &status) != 0 || access(path, R_OK) != 0)
        return fail("%s", errno == ENOENT ? "there is no such file" : strerror(errno));
    if (!S_ISREG(status.st_mode))
        return fail("it is %s", S_ISDIR(status.st_mode) ? "a folder" : "not an ordinary file");
    *size = (size_t)status.st_size;
    return *size > 0 || fail("the file is empty");
}

bool check_readable(const char *path)
{
    size_t size;
    return measure(path, &size);
}

bool read_file(Arena *arena, const char *path, Bytes *bytes)
{
    size_t size;
    if (!measure(path, &size))
        return false;
    uint8_t *data = CLAIM(arena, uint8_t, size + 1);
    if (!data)
        return false;
    FILE *file = fopen(path, "rb");
    if (!file)
        return fail("%s", strerror(errno));
    *bytes = (Bytes){data, fread(data, 1, size, file)};
    int error = ferror(file) ? errno : 0;
    fclose(file);
    return !error || fail("%s", strerror(error));
}

/* Of several names that differ only in case, the choice must not depend on the disk's order. */
static const char *find_entry(Arena *arena, const char *folder, const char *name)
{
    const char *exact = arena_print(arena, "%s/%s", folder, name), *found = NULL;
    if (access(exact, F_OK) == 0)
        return exact;
    DIR *entries = opendir(folder);
    if (!entries)
        return NULL;
    for (const struct dirent *entry; (entry = readdir(entries));)
        if (same_letters(entry->d_name, name) &&
            (!found || strcmp(entry->d_name, file_name_of(found)) < 0))
            found = arena_print(arena, "%s/%s", folder, entry->d_name);
    closedir(entries);
    return found;
}

static const char *find_in_any_case(Arena *arena, const char *folder, const char *relative)
{
    char *rest = NULL;
    const char *path = folder;
    for (char *name = strtok_r(arena_print(arena, "%s", relative), "/", &rest); name && path;
         name = strtok_r(NULL, "/", &rest))
        path = find_entry(arena, path, name);
    return path && is_file(path) ? path : NULL;
}

/* Tries the whole path, then ever shorter tails of it: C:/work/maps/a.png may now be maps/a.png. */
static const char *find_by_tail(Arena *arena, const char *folder, char *path)
{
    for (char *c = path; *c; c++)
        if (*c == '\\')
            *c = '/';
    if (strncasecmp(path, "file://", 7) == 0)
        path += 7;
    if (path[0] == '/' && is_file(path))
        return path;
    for (const char *tail = path; tail; tail = strchr(tail + 1, '/')) {
        const char *found = find_in_any_case(arena, folder, tail);
        if (found)
            return found;
    }
    return find_in_any_case(arena, folder, arena_print(arena, "textures/%s", file_name_of(path)));
}

const char *find_referenced_file(Arena *arena, const char *folder, const char *reference)
{
    Arena scratch = {0};
    char *spellings[] = {decode_percents(&scratch, reference),
                         arena_print(&scratch, "%s", reference), valid_text(&scratch, reference)};
    const char *found = NULL;
    for (size_t i = 0; i < COUNT_OF(spellings) && !found; i++)
        if (*spellings[i] && strlen(spellings[i]) < PATH_MAX)
            found = find_by_tail(&scratch, folder, spellings[i]);
    if (found)
        found = arena_print(arena, "%s", found);
    arena_release(&scratch);
    return found;
}
