/* From linear, premultiplied light to the values that PNG, JPEG and TIFF files hold. */
#ifndef CLI_DISPLAY_H
#define CLI_DISPLAY_H

#include "image/codec.h"

float srgb_from_linear(float value);
float linear_from_srgb(float value);

typedef enum Content {
    CONTENT_COLOR,    /* RGB or RGBA, stored in sRGB */
    CONTENT_FACTOR,   /* one number from 0 to 1, stored as it is */
    CONTENT_DIRECTION /* XYZ, stored as (n + 1) / 2 */
} Content;

typedef struct Display {
    Content content;
    uint32_t stride, in_channels; /* floats to a pixel, and how many of them to read */
    uint32_t out_channels;        /* colour without alpha is laid over white */
    SampleType type;
    bool one_bit;
} Display;

void display_pixels(const Display *display, const float *pixels, size_t count, void *samples);

#endif
