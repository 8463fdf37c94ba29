/* The EXR pieces of one picture, joined a band at a time so that it is never all in memory. */
#ifndef CLI_MOSAIC_H
#define CLI_MOSAIC_H

#include "image/picture.h"

typedef struct Mosaic {
    Arena arena;
    struct Piece *pieces;
    int count;
    Decoder first; /* stays open for its parts, channels and metadata */
    Window whole;
    float *band, *piece_band;
} Mosaic;

/* Checks that the pieces are of one picture, and cover it. `stacked` ones lie under each other,
 * whatever their windows say. Close the mosaic even after a failure. */
bool mosaic_open(Mosaic *mosaic, const char *const *paths, int count, bool stacked);
/* One part of the whole picture. Its rows must be read in order, and one part after another. */
Picture mosaic_part(Mosaic *mosaic, uint32_t part);
void mosaic_close(Mosaic *mosaic);

#endif
