/* An image's pixels as the library takes them, with straight alpha. */
#ifndef CLI_TEXELS_H
#define CLI_TEXELS_H

#include "asset/asset.h"

typedef struct Texels {
    Arena arena;
    InkTextureDesc desc; /* all but `srgb` */
    bool is_linear, has_transparency;
    bool past_limit; /* why it failed */
} Texels;

/* Decodes the image, or follows its recipe, which refers to `images`. `precise` keeps 16 bits.
 * Fails with only the reason. Release the arena even then. */
bool texels_load(Texels *texels, const Image *image, const Image *images, bool precise);

#endif
