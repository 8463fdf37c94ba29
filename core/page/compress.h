/* The two compressions that the files need. zlib would be one more library in each desktop zip. */
#ifndef CORE_PAGE_COMPRESS_H
#define CORE_PAGE_COMPRESS_H

#include "core/page/bytes.h"

/* One row in PackBits, from every `stride`th byte. */
void add_packbits(Bytes *out, const uint8_t *row, size_t count, size_t stride);
/* A whole zlib stream (RFC 1950 and 1951), in the fixed codes. */
void add_deflated(Bytes *out, const uint8_t *data, size_t count);

#endif
