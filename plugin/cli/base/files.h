/* Finding and reading files. */
#ifndef CLI_FILES_H
#define CLI_FILES_H

#include "base/text.h"

bool isFile(const char *path);
bool isFolder(const char *path);
const char *folderOf(Arena *arena, const char *path);
const char *fileNameOf(const char *path);
/* What follows the name's last dot, or "". */
const char *extensionOf(const char *path);
bool hasExtension(const char *path, const char *extension);

/* Fails, with only the reason, unless `path` is a file that can be read and is not empty. */
bool checkReadable(const char *path);
/* The same, and reads it. A zero follows the bytes. */
bool readFile(Arena *arena, const char *path, Bytes *bytes);

/* The file that a scene or style in `folder` means by `reference`, which may have been written on
 * another machine, or NULL. */
const char *findReferencedFile(Arena *arena, const char *folder, const char *reference);

#endif
