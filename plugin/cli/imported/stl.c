#include "imported/stl.h"

#include "base/cursor.h"

enum { STL_HEADER = 84, STL_TRIANGLE = 50 };

static uint64_t promised_bytes(Bytes file)
{
    Cursor cursor = {file};
    cursor_bytes(&cursor, STL_HEADER - 4);
    return STL_HEADER + STL_TRIANGLE * cursor_unsigned(&cursor, 4);
}

bool is_binary_stl(Bytes file)
{
    return promised_bytes(file) == file.size;
}

bool check_stl(Bytes file)
{
    if (is_binary_stl(file))
        return true;
    if (file.size >= STL_HEADER && memchr(file.data, 0, file.size))
        return fail("it has %zu bytes, but its count of triangles calls for %.0f", file.size,
                    (double)promised_bytes(file));
    return memmem(file.data, file.size, "endsolid", 8) ||
           fail("the file is cut off before its 'endsolid'");
}

Bytes without_empty_solids(Arena *arena, Bytes text)
{
    char *copy = arena_print(arena, "%.*s", (int)text.size, text.data), *out = copy, *rest = NULL;
    char *opened = NULL; /* where the line before began, if it starts a solid */
    for (char *line = strtok_r(copy, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        if (opened && strncmp(line, "endsolid", 8) == 0) {
            out = opened;
            opened = NULL;
            continue;
        }
        opened = strncmp(line, "solid", 5) == 0 ? out : NULL;
        const size_t length = strlen(line);
        out = (char *)memmove(out, line, length + 1) + length;
        *out++ = '\n';
    }
    return (Bytes){(uint8_t *)copy, (size_t)(out - copy)};
}
