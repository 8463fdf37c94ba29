/* Reads binary numbers one after another. Past the end it gives zeros, and notes that. */
#ifndef CLI_CURSOR_H
#define CLI_CURSOR_H

#include "base/text.h"

#include <string.h>

typedef struct Cursor {
    Bytes rest;
    bool big_endian, overran;
} Cursor;

/* Empty if there are not that many. */
static inline Bytes cursor_bytes(Cursor *cursor, uint64_t count)
{
    cursor->overran |= count > cursor->rest.size;
    Bytes taken = {cursor->rest.data, cursor->overran ? 0 : count};
    cursor->rest = (Bytes){taken.data + taken.size, cursor->rest.size - taken.size};
    return taken;
}

static inline uint64_t cursor_unsigned(Cursor *cursor, size_t size)
{
    Bytes bytes = cursor_bytes(cursor, size);
    uint64_t value = 0;
    for (size_t i = 0; i < bytes.size; i++)
        value = value << 8 | bytes.data[cursor->big_endian ? i : size - 1 - i];
    return value;
}

static inline int64_t cursor_signed(Cursor *cursor, size_t size)
{
    uint64_t sign = size ? (uint64_t)1 << (8 * size - 1) : 0;
    return (int64_t)((cursor_unsigned(cursor, size) ^ sign) - sign);
}

static inline float cursor_float(Cursor *cursor)
{
    uint32_t bits = (uint32_t)cursor_unsigned(cursor, sizeof bits);
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static inline double cursor_double(Cursor *cursor)
{
    uint64_t bits = cursor_unsigned(cursor, sizeof bits);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static inline void cursor_floats(Cursor *cursor, float *out, size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] = cursor_float(cursor);
}

#endif
