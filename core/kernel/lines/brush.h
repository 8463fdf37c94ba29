/* The texture of a stroke. */
#ifndef CORE_KERNEL_LINES_BRUSH_H
#define CORE_KERNEL_LINES_BRUSH_H

#include "core/kernel/patterns/hashes.h"
#include "core/kernel/trace/maps.h"

/* Pixels, as a stroke sees them. */
typedef struct Bristles {
    vfloat along;          /* in repeats of the brush */
    vfloat across, radius; /* in pixels */
    float length;          /* of a repeat, in pixels */
} Bristles;

/* What a brush does to the pixels. */
typedef struct Dab {
    vfloat ink;
    vfloat spread; /* a factor on the radius */
} Dab;

INLINE vfloat grain_at(vfloat column, vfloat row, uint32_t seed)
{
    vuint bits = cell_number(column) * 0x9e3779b1u + cell_number(row) * 0x85ebca77u + seed;
    bits = (bits ^ bits >> 15) * 0x2c1b3c6du;
    bits = (bits ^ bits >> 12) * 0x297a2d39u;
    return to_float((vint)(bits >> 8)) * 0x1p-24f;
}

/* From 0 to 1, with so many cells to a repeat. */
static vfloat grain(vfloat along, int cells, vfloat across, uint32_t seed)
{
    const vfloat x = vfract(along) * (float)cells, left = vfloor(x), top = vfloor(across);
    const vfloat right = only(left + 1 < (float)cells, left + 1), share = smooth(x - left);
    return mix(mix(grain_at(left, top, seed), grain_at(right, top, seed), share),
               mix(grain_at(left, top + 1, seed), grain_at(right, top + 1, seed), share),
               smooth(across - top));
}

/* Graphite catches on the paper's tooth, and more where the hand presses. */
static Dab pencil(const Pen *pen, const Bristles *at)
{
    /* Finer than pixels, a tooth would only flicker. */
    const float size = glm_max(1.5f * pen->unit, 1.2f);
    const int cells = max_int((int)(BRUSH_LENGTH * pen->unit / size), 1);
    const vfloat tooth = grain(at->along, cells, at->across / size, pen->seed);
    const vfloat pressure = grain(at->along, 37, splat(0), pen->seed + 1);
    return (Dab){saturate(0.88f + 0.8f * (tooth - 0.5f) + 0.35f * (pressure - 0.5f)),
                 0.7f + 0.6f * tooth};
}

/* Each hair leaves a streak, and they run dry together. */
static Dab dry_brush(const Pen *pen, const Bristles *at)
{
    const vfloat hair = at->across / at_least(at->radius / 4, glm_max(0.9f * pen->unit, 0.8f));
    const vfloat streak = grain(at->along, 31, hair, pen->seed);
    const vfloat tooth = grain(at->along, 400, hair, pen->seed + 1);
    /* The brush is dipped again seven times in a repeat. */
    const vfloat load = vabs(2 * vfract(7 * at->along) - 1);
    return (Dab){saturate(0.5f + 7 * (0.7f * streak + 0.3f * tooth + 0.4f * load - 0.56f)),
                 0.75f + 0.25f * (streak + tooth)};
}

static Dab brush_image(const Map *image, const Pen *pen, const Bristles *at)
{
    Map map = *image;
    map.wrap_u = INK_WRAP_REPEAT, map.wrap_v = INK_WRAP_CLAMP;
    const vfloat per_pixel = 0.5f / at_least(at->radius, 0.25f);
    const Patch place = {.u = vfract(at->along + (float)(pen->seed >> 8) * 0x1p-24f),
                         .v = 0.5f - at->across * per_pixel,
                         .du_dx = splat(1 / at->length),
                         .dv_dy = per_pixel};
    const Texels texels = sample_texture(&map, &place, 1, splat_int(-1));
    return (Dab){saturate(pen->brush_is_alpha ? texels.alpha : brightness(texels.rgb)), splat(1)};
}

static Dab dab_once(const Params *params, const Pen *pen, const Bristles *at)
{
    return params->stroke_brush_image.texture ? brush_image(&params->stroke_brush_image, pen, at)
           : params->stroke_brush == BRUSH_PENCIL ? pencil(pen, at)
                                                  : dry_brush(pen, at);
}

static Dab dab(const Params *params, const Pen *pen, Bristles at, float halving)
{
    const Dab whole = dab_once(params, pen, &at);
    if (halving == 0)
        return whole;
    at.along *= 2, at.length /= 2;
    const Dab half = dab_once(params, pen, &at);
    return (Dab){mix(whole.ink, half.ink, splat(halving)),
                 mix(whole.spread, half.spread, splat(halving))};
}

#endif
