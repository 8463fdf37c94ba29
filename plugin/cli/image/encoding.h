/* The choice of file format, bit depth and compression. */
#ifndef CLI_ENCODING_H
#define CLI_ENCODING_H

#include "base/report.h"

typedef enum FileFormat {
    FORMAT_EXR,
    FORMAT_PNG,
    FORMAT_JPEG,
    FORMAT_TIFF,
    /* Those that the library encodes */
    FORMAT_SVG,
    FORMAT_PSD,
    FORMAT_PLATES
} FileFormat;

typedef struct Encoding {
    FileFormat format;
    int bits;             /* 0: whatever suits the picture */
    char compression[24]; /* such as "zip" or "jpeg:90" */
} Encoding;

/* From the file's extension, and the texts of --bits and --compression, which may be NULL. */
bool choose_encoding(const char *path, const char *bits, const char *compression,
                     Encoding *encoding);
/* The number after the colon. */
int compression_level(const Encoding *encoding, int fallback);
/* Fails if the compression would alter 32-bit floats, which are IDs in a Cryptomatte. */
bool check_keeps_ids(const Encoding *encoding);
bool check_fits(const Encoding *encoding, int width, int height);
const char *format_name(FileFormat format);

#endif
