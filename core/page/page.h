/* What the writers of files share: a finished frame's passes, and the way out to the host. */
#ifndef CORE_PAGE_PAGE_H
#define CORE_PAGE_PAGE_H

#include "core/frame/frame.h"
#include "core/page/bytes.h"

enum { SRGB_STEPS = 65535 };

typedef struct Page {
    InkPageDesc desc;
    const Memory *memory;
    Params params; /* the scene's */
    int width, height;
    Output passes[PASS_COUNT];
    int first_row; /* that the passes hold now */
    uint8_t srgb[SRGB_STEPS + 1];
} Page;

/* As an 8-bit file holds it: sRGB, not premultiplied. */
typedef struct Rgba {
    uint8_t v[4];
} Rgba;

void page_fill_table(Page *page);
/* Makes a row ready to be read. Rows go in order, from the top. */
InkStatus page_reach_row(Page *page, int y, InkError *error);
/* Hands bytes to the host, unless memory ran out while they were gathered. */
InkStatus page_send(const Page *page, const Bytes *bytes, InkError *error);

static inline const float *page_pixel(const Page *page, Pass pass, int x, int y)
{
    const Output *output = &page->passes[pass];
    return output->pixels + (y - page->first_row) * output->row_stride + x * output->pixel_stride;
}

/* NaN gives 0. */
static inline int quantised(float share, int steps)
{
    return share > 0 ? (int)((share < 1 ? share : 1) * (float)steps + 0.5f) : 0;
}

/* From linear light that is premultiplied by `alpha`. */
static inline Rgba page_rgba(const Page *page, const float color[3], float alpha)
{
    Rgba rgba = {{0, 0, 0, (uint8_t)quantised(alpha, 255)}};
    for (int c = 0; c < 3; c++)
        rgba.v[c] =
            page->srgb[quantised(alpha > 0 && alpha < 1 ? color[c] / alpha : color[c], SRGB_STEPS)];
    return rgba;
}

#endif
