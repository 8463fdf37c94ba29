/* A file's bytes as they are gathered. */
#ifndef CORE_PAGE_BYTES_H
#define CORE_PAGE_BYTES_H

#include "core/base/memory.h"

#include <stdint.h>

/* Once memory has run out, nothing more is added: `failed` needs only one check, at the end. */
typedef struct Bytes {
    const Memory *memory;
    uint8_t *items;
    size_t count, capacity;
    bool failed;
} Bytes;

/* Adds `count` zeros and returns them, or NULL. */
uint8_t *bytes_extend(Bytes *bytes, size_t count);
void bytes_add(Bytes *bytes, const void *source, size_t count);
void bytes_add_text(Bytes *bytes, const char *text);
/* Numbers have their highest byte first, which PSD, PNG and TIFF all take. */
void bytes_add_number(Bytes *bytes, uint32_t number, int size);
/* Over what is there already. */
void bytes_set_number(Bytes *bytes, size_t at, uint32_t number, int size);
void bytes_free(Bytes *bytes);

#endif
