/* An image and its mip levels, always as RGBA with the bottom row first. */
#ifndef CORE_SCENE_TEXTURE_H
#define CORE_SCENE_TEXTURE_H

#include "core/base/error.h"
#include "core/base/memory.h"
#include "core/settings/params.h"

#include <stdatomic.h>

enum { MAX_LEVELS = 15 };

/* A cut-out is mostly solid or empty, which a small table can tell without a cache miss. A cell
 * covers 8 x 8 texels and those round them. Each of its bytes is 0 or 255 if that channel is so in
 * all of them, and otherwise between. */
enum { CELL_SHIFT = 3, CELL_SIDE = 1 << CELL_SHIFT };

typedef struct Texture {
    void *texels;    /* bytes, or linear floats; NULL until the host gives pixels */
    uint32_t *cells; /* after the texels, in their block; NULL for floats */
    bool is_float, srgb;
    bool has_mips;
    int width, height, level_count;
    int32_t level_start[MAX_LEVELS]; /* in texels */
    float decode[256];               /* the linear value of each byte of a colour */
} Texture;

/* `repaired` is the number of values that were not finite, and became 0. */
InkStatus texture_set_pixels(const Memory *memory, Texture *texture, const InkTextureDesc *desc,
                             size_t *repaired, InkError *error);
void texture_build_mips(Texture *texture, atomic_bool *cancel);
void texture_free(const Memory *memory, Texture *texture);

/* In linear light. */
void texture_read(const Texture *texture, int level, int x, int y, float rgb[3]);
/* A map's channel at its texture's own coordinates, filtered, from the finest level. */
float texture_sample(const Map *map, float u, float v);

static inline int cell_count(int size)
{
    return (size + CELL_SIDE - 1) / CELL_SIDE;
}

static inline int level_size(int size, int level)
{
    return size >> level ? size >> level : 1;
}

#endif
