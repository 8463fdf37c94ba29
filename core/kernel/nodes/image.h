/* A texture, at any coordinates. */
#ifndef CORE_KERNEL_NODES_IMAGE_H
#define CORE_KERNEL_NODES_IMAGE_H

#include "core/kernel/simd/call.h"
#include "core/kernel/surface/surface.h"

INLINE vfloat share_inside(vfloat coordinate, int size)
{
    return saturate(vmin(coordinate, 1 - coordinate) * (float)size + 0.5f);
}

/* A clipped image is filtered with the clear texels round it, so it fades out over one texel. */
static Texels sample_bordered(const Map *map, const Patch *at, float spacing, vint lanes)
{
    if (map->wrap_u != INK_WRAP_CLIP || map->filter == INK_FILTER_NEAREST)
        return sample_texture(map, at, spacing, lanes);
    Map clamped = *map;
    clamped.wrap_u = clamped.wrap_v = INK_WRAP_CLAMP;
    const Texels texels = sample_texture(&clamped, at, spacing, lanes);
    const vfloat share =
        share_inside(at->u, map->texture->width) * share_inside(at->v, map->texture->height);
    return (Texels){scale(texels.rgb, share), texels.alpha * share};
}

/* The cubic B-spline over four texels, as a mix of two linear look-ups (Sigg and Hadwiger 2005). */
typedef struct CubicTaps {
    vfloat at[2], share;
} CubicTaps;

INLINE CubicTaps cubic_taps(vfloat coordinate, int size)
{
    const vfloat place = coordinate * (float)size - 0.5f, left = vfloor(place), t = place - left;
    const vfloat w0 = (1 - t) * (1 - t) * (1 - t) / 6, w3 = t * t * t / 6;
    const vfloat w1 = 2 / 3.0f + t * t * (t / 2 - 1), later = 1 - w0 - w1;
    return (CubicTaps){
        {(left - 0.5f + w1 / (w0 + w1)) / (float)size, (left + 1.5f + w3 / later) / (float)size},
        later};
}

static Texels sample_cubic(const Map *map, Patch at, float spacing, vint lanes)
{
    const CubicTaps across = cubic_taps(at.u, map->texture->width);
    const CubicTaps up = cubic_taps(at.v, map->texture->height);
    Texels taps[4];
    for (int i = 0; i < 4; i++) {
        at.u = across.at[i % 2];
        at.v = up.at[i / 2];
        taps[i] = sample_bordered(map, &at, spacing, lanes);
    }
    return mix_texels(mix_texels(taps[0], taps[1], across.share),
                      mix_texels(taps[2], taps[3], across.share), up.share);
}

OP(image)
{
    const int wrap = option(call, 0), filter = option(call, 1);
    const Map map = {.texture = call->instruction->texture,
                     .wrap_u = wrap == WRAP_LONGITUDE ? INK_WRAP_REPEAT : wrap,
                     .wrap_v = wrap == WRAP_LONGITUDE ? INK_WRAP_CLAMP : wrap,
                     .filter = filter == FILTER_CUBIC ? INK_FILTER_LINEAR : filter};
    const vfloat *footprint = in + IMAGE_INPUTS, weight = in[2];
    Patch at = {in[0], in[1], footprint[0], footprint[1], footprint[2], footprint[3]};
    if (wrap == WRAP_LONGITUDE) {
        /* Towards a pole, u changes ever faster over the same angle. */
        const vfloat ring = vsin(at.v * GLM_PIf);
        at.du_dx = only(vabs(at.du_dx) < 1, at.du_dx * ring);
        at.du_dy = only(vabs(at.du_dy) < 1, at.du_dy * ring);
    }
    const vint lanes = call->lanes & (weight != 0);
    const float spacing = call->surface->spacing;
    Texels texels = {grey(splat(1)), splat(1)};
    if (map.texture && any(lanes))
        texels = filter == FILTER_CUBIC ? sample_cubic(&map, at, spacing, lanes)
                                        : sample_bordered(&map, &at, spacing, lanes);
    put3(out, scale(texels.rgb, weight));
    out[3] = texels.alpha * weight;
}

#endif
