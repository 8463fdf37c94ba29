/* Finding and reading files. */
#ifndef CLI_FILES_H
#define CLI_FILES_H

#include "base/text.h"

bool is_file(const char *path);
bool is_folder(const char *path);
const char *folder_of(Arena *arena, const char *path);
const char *file_name_of(const char *path);
/* What follows the name's last dot, or "". */
const char *extension_of(const char *path);
bool has_extension(const char *path, const char *extension);

/* Fails, with only the reason, unless `path` is a file that can be read and is not empty. */
bool check_readable(const char *path);
/* The same, and reads it. A zero follows the bytes. */
bool read_file(Arena *arena, const char *path, Bytes *bytes);

/* The file that a scene or style in `folder` means by `reference`, which may have been written on
 * another machine, or NULL. */
const char *find_referenced_file(Arena *arena, const char *folder, const char *reference);

#endif
