#include "core/page/bytes.h"

#include <string.h>

uint8_t *bytes_extend(Bytes *bytes, size_t count)
{
    bytes->failed = bytes->failed || !LIST_RESERVE(bytes->memory, *bytes, count);
    if (bytes->failed || !count)
        return NULL;
    uint8_t *added = memset(bytes->items + bytes->count, 0, count);
    bytes->count += count;
    return added;
}

void bytes_add(Bytes *bytes, const void *source, size_t count)
{
    uint8_t *added = bytes_extend(bytes, count);
    if (added)
        memcpy(added, source, count);
}

void bytes_add_text(Bytes *bytes, const char *text)
{
    bytes_add(bytes, text, strlen(text));
}

void bytes_add_number(Bytes *bytes, uint32_t number, int size)
{
    if (bytes_extend(bytes, (size_t)size))
        bytes_set_number(bytes, bytes->count - (size_t)size, number, size);
}

void bytes_set_number(Bytes *bytes, size_t at, uint32_t number, int size)
{
    for (int i = 0; i < size && !bytes->failed; i++)
        bytes->items[at + (size_t)i] = (uint8_t)(number >> 8 * (size - 1 - i));
}

void bytes_free(Bytes *bytes)
{
    memory_free(bytes->memory, bytes->items);
    *bytes = (Bytes){bytes->memory};
}
