/* Checks that a PLY or STL file holds what its header promises. */
#include "base/files.h"
#include "imported/convert.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { STL_HEADER = 84, STL_TRIANGLE = 50 };

static uint64_t unsigned_at(const uint8_t *bytes, size_t size, bool big_endian)
{
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++)
        value = value << 8 | bytes[big_endian ? i : size - 1 - i];
    return value;
}

static uint64_t promised_stl_bytes(Bytes file)
{
    return STL_HEADER + STL_TRIANGLE * unsigned_at(file.data + STL_HEADER - 4, 4, false);
}

bool is_binary_stl(Bytes file)
{
    return file.size >= STL_HEADER && promised_stl_bytes(file) == file.size;
}

static bool check_stl(Bytes file)
{
    if (is_binary_stl(file))
        return true;
    if (file.size >= STL_HEADER && memchr(file.data, 0, file.size))
        return fail("it has %zu bytes, but its count of triangles calls for %.0f", file.size,
                    (double)promised_stl_bytes(file));
    return memmem(file.data, file.size, "endsolid", 8) ||
           fail("the file is cut off before its 'endsolid'");
}

static size_t ply_type_bytes(const char *type)
{
    if (strstr(type, "char") || strstr(type, "8"))
        return 1;
    if (strstr(type, "short") || strstr(type, "16"))
        return 2;
    return strstr(type, "double") || strstr(type, "64") ? 8 : 4;
}

/* Copies the start of the next line, and moves past it. */
static bool take_line(Bytes *text, char *line, size_t capacity)
{
    const uint8_t *end = memchr(text->data, '\n', text->size);
    if (!end)
        return false;
    size_t length = (size_t)(end - text->data), kept = length < capacity ? length : capacity - 1;
    memcpy(line, text->data, kept);
    line[kept] = '\0';
    *text = (Bytes){end + 1, text->size - length - 1};
    return true;
}

enum { MAX_PLY_PROPERTIES = 256 };

typedef struct PlyElement {
    uint64_t count;
    uint32_t property_count;
    struct {
        size_t length_bytes, item_bytes; /* the first is 0 unless it is a list */
    } properties[MAX_PLY_PROPERTIES];
} PlyElement;

static bool skip_bytes(Bytes *body, uint64_t count)
{
    if (count > body->size)
        return false;
    *body = (Bytes){body->data + count, body->size - count};
    return true;
}

static bool skip_elements(const PlyElement *element, const char *format, Bytes *body)
{
    bool ascii = strcmp(format, "ascii") == 0, big_endian = strstr(format, "big") != NULL;
    if (element->count > body->size)
        return false;
    for (uint64_t i = 0; i < element->count; i++) {
        char ignored[1];
        if (ascii && !take_line(body, ignored, sizeof ignored))
            return false;
        for (uint32_t p = 0; !ascii && p < element->property_count; p++) {
            size_t length_bytes = element->properties[p].length_bytes;
            const uint8_t *length = body->data;
            if (!skip_bytes(body, length_bytes))
                return false;
            uint64_t items = length_bytes ? unsigned_at(length, length_bytes, big_endian) : 1;
            if (items > body->size || !skip_bytes(body, items * element->properties[p].item_bytes))
                return false;
        }
    }
    return true;
}

static bool check_ply(Bytes file)
{
    char line[256], format[32] = "", first[32], second[32];
    Bytes header = file, body = file;
    do {
        if (!take_line(&body, line, sizeof line))
            return fail("the file is cut off before its 'end_header'");
    } while (strncmp(line, "end_header", 10) != 0);

    PlyElement element = {0};
    for (bool last = false; !last && take_line(&header, line, sizeof line);) {
        last = strncmp(line, "end_header", 10) == 0;
        bool starts_element = sscanf(line, "element %*s %31s", first) == 1;
        if ((starts_element || last) && !skip_elements(&element, format, &body))
            return fail("the file is cut off, as its header promises %.0f elements of one kind",
                        (double)element.count);
        uint32_t next = element.property_count;
        if (starts_element) {
            element = (PlyElement){.count = strtoull(first, NULL, 10)};
        } else if (sscanf(line, "format %31s", format) == 1 || next == MAX_PLY_PROPERTIES) {
            continue;
        } else if (sscanf(line, "property list %31s %31s", first, second) == 2) {
            element.properties[next].length_bytes = ply_type_bytes(first);
            element.properties[element.property_count++].item_bytes = ply_type_bytes(second);
        } else if (sscanf(line, "property %31s", first) == 1) {
            element.properties[element.property_count++].item_bytes = ply_type_bytes(first);
        }
    }
    return true;
}

bool check_counts(Bytes file, const char *path)
{
    if (has_extension(path, "stl"))
        return check_stl(file);
    return !has_extension(path, "ply") || check_ply(file);
}
