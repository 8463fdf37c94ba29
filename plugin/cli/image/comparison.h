/* Compares two image files, pass by pass. */
#ifndef CLI_COMPARISON_H
#define CLI_COMPARISON_H

#include "image/codec.h"

typedef struct Tolerance {
    double threshold;   /* a pixel differs if any channel differs by more */
    double allowed;     /* the share of a pass's pixels that may differ */
    const char *passes; /* NULL, or only these, separated by commas */
} Tolerance;

/* Returns the report that docs/tool.md describes, or fails with NULL. `heat_path` may be NULL. */
json_t *compare_images(const char *a, const char *b, const Tolerance *tolerance,
                       const char *heat_path);

#endif
