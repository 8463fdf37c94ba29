/* Texture look-ups. */
#ifndef CORE_KERNEL_TRACE_MAPS_H
#define CORE_KERNEL_TRACE_MAPS_H

#include "core/kernel/simd/functions.h"
#include "core/kernel/trace/triangle.h"

typedef struct Texels {
    vvec rgb;
    vfloat alpha;
} Texels;

/* A point in two dimensions, and how it moves from one pixel to the next. */
typedef struct Patch {
    vfloat u, v;
    vfloat du_dx, dv_dx, du_dy, dv_dy;
} Patch;

INLINE Texels mix_texels(Texels from, Texels to, vfloat share)
{
    return (Texels){mix3(from.rgb, to.rgb, share), mix(from.alpha, to.alpha, share)};
}

INLINE vfloat channel_of(Texels texels, int channel)
{
    return channel == 0   ? texels.rgb.x
           : channel == 1 ? texels.rgb.y
           : channel == 2 ? texels.rgb.z
                          : texels.alpha;
}

INLINE vint wrap_texel(vfloat position, vfloat size, int wrap)
{
    if (!any(~((position >= 0) & (position < size))))
        return to_int(position);
    if (wrap == INK_WRAP_REPEAT) {
        position -= size * vfloor((position + 0.5f) / size);
    } else if (wrap == INK_WRAP_MIRROR) {
        position -= 2 * size * vfloor((position + 0.5f) / (2 * size));
        position = vmin(position, 2 * size - 1 - position);
    }
    return to_int(vmin(at_least(position, 0), size - 1));
}

/* Within 1e-5, and exact for black and white. It is far faster than a table, which needs a gather.
 */
INLINE vfloat decode_srgb(vint bytes)
{
    static const float terms[] = {0.00139678208f, -0.000493314465f, 0.00115392744f, -0.00779807748f,
                                  0.0627679924f,  0.646383748f,     1.57191649f};
    const vfloat below_white = to_float(bytes - 255) * (1.0f / 255), t = 2 * below_white + 1;
    vfloat slope = splat(terms[0]);
    for (size_t i = 1; i < COUNT_OF(terms); i++)
        slope = slope * t + terms[i];
    return choose(bytes > 10, 1 + slope * below_white, to_float(bytes) * (1 / (255 * 12.92f)));
}

/* With `alpha_only`, the colour is left out. */
INLINE Texels unpack_texels(const Texture *texture, vint bytes, bool alpha_only)
{
    const vint r = bytes & 255, g = bytes >> 8 & 255, b = bytes >> 16 & 255;
    const vfloat unit_byte = splat(1.0f / 255), alpha = to_float(bytes >> 24 & 255) * unit_byte;
    if (alpha_only)
        return (Texels){.alpha = alpha};
    if (!texture->srgb)
        return (Texels){scale((vvec){to_float(r), to_float(g), to_float(b)}, unit_byte), alpha};
    return (Texels){{decode_srgb(r), decode_srgb(g), decode_srgb(b)}, alpha};
}

INLINE Texels read_texels(const Texture *texture, vint index, bool alpha_only)
{
    if (!texture->is_float)
        return unpack_texels(texture, (vint)gather(texture->texels, index), alpha_only);
    const float *values = texture->texels;
    index *= 4;
    if (alpha_only)
        return (Texels){.alpha = gather(values + 3, index)};
    return (Texels){{gather(values, index), gather(values + 1, index), gather(values + 2, index)},
                    gather(values + 3, index)};
}

/* For bytes, where each lane's two texels of a row lie side by side. */
INLINE Texels filter_inner_texels(const Texture *texture, vint index, vint stride, vfloat across,
                                  vfloat up, bool alpha_only)
{
    Texels rows[2];
    for (int k = 0; k < 2; k++) {
        vint pair[2];
        gather_pairs(texture->texels, k ? index + stride : index, pair);
        rows[k] = mix_texels(unpack_texels(texture, pair[0], alpha_only),
                             unpack_texels(texture, pair[1], alpha_only), across);
    }
    return mix_texels(rows[0], rows[1], up);
}

/* Reads the level of this size that begins at `start`. */
INLINE Texels filter_texels(const Map *map, vfloat u, vfloat v, vfloat width, vfloat height,
                            vint start, bool alpha_only)
{
    const Texture *texture = map->texture;
    const vint stride = to_int(width);
    if (map->filter == INK_FILTER_NEAREST)
        return read_texels(texture,
                           start + wrap_texel(vfloor(v * height), height, map->wrap_v) * stride +
                               wrap_texel(vfloor(u * width), width, map->wrap_u),
                           alpha_only);
    const vfloat x = u * width - 0.5f, y = v * height - 0.5f, left = vfloor(x), below = vfloor(y);
    const vint x0 = wrap_texel(left, width, map->wrap_u);
    const vint x1 = wrap_texel(left + 1, width, map->wrap_u);
    const vint y0 = wrap_texel(below, height, map->wrap_v);
    const vint y1 = wrap_texel(below + 1, height, map->wrap_v);
    const vfloat across = saturate(x - left), up = saturate(y - below);
    if (!texture->is_float && !any(x1 != x0 + 1))
        return filter_inner_texels(texture, start + y0 * stride + x0, (y1 - y0) * stride, across,
                                   up, alpha_only);
    Texels rows[2];
    for (int k = 0; k < 2; k++) {
        const vint row = start + (k ? y1 : y0) * stride;
        rows[k] = mix_texels(read_texels(texture, row + x0, alpha_only),
                             read_texels(texture, row + x1, alpha_only), across);
    }
    return mix_texels(rows[0], rows[1], up);
}

OUTLINE Texels sample_level(const Map *map, vfloat u, vfloat v, vint level)
{
    const Texture *texture = map->texture;
    vint start = {0};
    FOR_EACH_DISTINCT (each, level, level != 0)
        start |= each.lanes & texture->level_start[each.value];
    return filter_texels(map, u, v, at_least(to_float(texture->width >> level), 1),
                         at_least(to_float(texture->height >> level), 1), start, false);
}

INLINE vint is_clipped(const Map *map, vfloat u, vfloat v)
{
    return (mask_if(map->wrap_u == INK_WRAP_CLIP) & ((u < 0) | (u > 1))) |
           (mask_if(map->wrap_v == INK_WRAP_CLIP) & ((v < 0) | (v > 1)));
}

/* Idle lanes repeat a busy one, so that they read nothing else. */
INLINE vfloat filled(vint lanes, vfloat value)
{
    return any(lanes) ? choose(lanes, value, splat(value[first_lane(lanes)])) : splat(0);
}

/* How many texels a pixel spans. */
INLINE vfloat texels_across(const Texture *texture, const Patch *at)
{
    const float width = (float)texture->width, height = (float)texture->height;
    const vvec across = {at->du_dx * width, at->dv_dx * height};
    const vvec down = {at->du_dy * width, at->dv_dy * height};
    return vsqrt(vmax(dot(across, across), dot(down, down)));
}

/* At the texture's own coordinates. `spacing` is the distance between samples in pixels. */
OUTLINE Texels sample_texture(const Map *map, const Patch *at, float spacing, vint lanes)
{
    const Texture *texture = map->texture;
    const vfloat u = filled(lanes, at->u), v = filled(lanes, at->v);
    const vfloat size = filled(lanes, texels_across(texture, at) * spacing);
    /* A float's bits are its logarithm, joined up linearly. */
    const vfloat log_size = to_float((vint)at_least(size, 1) - (127 << 23)) * (1.0f / (1 << 23));
    const vfloat level = at_most(log_size, (float)(texture->level_count - 1));
    const vfloat finer = vfloor(level);
    Texels texels = sample_level(map, u, v, to_int(finer));
    const vint between = level > finer;
    if (any(between))
        texels = mix_texels(texels, sample_level(map, u, v, to_int(finer + one_if(between))),
                            level - finer);
    const vint outside = is_clipped(map, u, v);
    return (Texels){only3(~outside, texels.rgb), only(~outside, texels.alpha)};
}

INLINE Patch affine(const float t[6], Patch p)
{
    return (Patch){t[0] * p.u + t[1] * p.v + t[2],  t[3] * p.u + t[4] * p.v + t[5],
                   t[0] * p.du_dx + t[1] * p.dv_dx, t[3] * p.du_dx + t[4] * p.dv_dx,
                   t[0] * p.du_dy + t[1] * p.dv_dy, t[3] * p.du_dy + t[4] * p.dv_dy};
}

INLINE Patch tiled(Patch patch, vec3s tiling, vec3s offset)
{
    return affine((const float[]){tiling.x, 0, offset.x, 0, tiling.y, offset.y}, patch);
}

/* A UV set at the triangles' points. `motion` has the derivatives of their u and v, or is NULL. */
INLINE Patch mesh_uv(const Triangles *triangles, const Patch *motion, int set)
{
    const Attribute *attribute = &triangles->mesh->attributes[ATTRIBUTE_UV + set];
    if (!attribute->values)
        return (Patch){0};
    const Corners corners = corners_of(triangles, attribute, 2);
    const vfloat u0 = corner_value(&corners, 0, 0), v0 = corner_value(&corners, 0, 1);
    const vfloat u1 = corner_value(&corners, 1, 0) - u0, v1 = corner_value(&corners, 1, 1) - v0;
    const vfloat u2 = corner_value(&corners, 2, 0) - u0, v2 = corner_value(&corners, 2, 1) - v0;
    Patch uv = {u0 + u1 * triangles->u + u2 * triangles->v,
                v0 + v1 * triangles->u + v2 * triangles->v};
    if (motion) {
        uv.du_dx = u1 * motion->du_dx + u2 * motion->dv_dx;
        uv.dv_dx = v1 * motion->du_dx + v2 * motion->dv_dx;
        uv.du_dy = u1 * motion->du_dy + u2 * motion->dv_dy;
        uv.dv_dy = v1 * motion->du_dy + v2 * motion->dv_dy;
    }
    return uv;
}

INLINE Patch placed_uv(const Params *params, const Map *map, Patch uv)
{
    return affine(map->transform, tiled(uv, params->surface_tiling, params->surface_offset));
}

/* Anticlockwise, about the middle of the square. */
INLINE Patch spun(Patch p, vfloat angle)
{
    vfloat s, c;
    vsincos(angle, &s, &c);
    const vfloat u = p.u - 0.5f, v = p.v - 0.5f;
    return (Patch){c * u - s * v + 0.5f,      s * u + c * v + 0.5f,      c * p.du_dx - s * p.dv_dx,
                   s * p.du_dx + c * p.dv_dx, c * p.du_dy - s * p.dv_dy, s * p.du_dy + c * p.dv_dy};
}

/* MToon 1.0 spins, scrolls and then places a map. 0.x does the three the other way round. */
OUTLINE Patch moving_uv(const Params *params, const Map *map, const Triangles *triangles, Patch uv)
{
    const Map *mask = &params->mtoon_motion_map;
    vfloat time = splat(params->mtoon_time);
    if (mask->texture) {
        const Patch at = placed_uv(params, mask, mesh_uv(triangles, NULL, mask->uv_set));
        time *= channel_of(sample_level(mask, at.u, at.v, splat_int(0)), mask->channel);
    }
    const bool is_old = params->mtoon_version == MTOON_VRM0;
    const vfloat angle = time * glm_rad(params->mtoon_spin);
    uv = is_old ? placed_uv(params, map, uv) : spun(uv, angle);
    uv.u += time * params->mtoon_scroll.x;
    uv.v += time * params->mtoon_scroll.y;
    return is_old ? spun(uv, angle) : placed_uv(params, map, uv);
}

INLINE Patch map_uv(const Params *params, const Map *map, const Triangles *triangles,
                    const Patch *motion)
{
    const Patch uv = mesh_uv(triangles, motion, map->uv_set);
    return params->mtoon_time == 0 ? placed_uv(params, map, uv)
                                   : moving_uv(params, map, triangles, uv);
}

/* Returns the lanes that their cells settle, and sets `value` in those. */
INLINE vint read_cells(const Map *map, int channel, vfloat u, vfloat v, vfloat *value)
{
    const Texture *texture = map->texture;
    const vfloat width = splat((float)texture->width), height = splat((float)texture->height);
    const vint column = wrap_texel(vfloor(u * width), width, map->wrap_u) >> CELL_SHIFT;
    const vint row = wrap_texel(vfloor(v * height), height, map->wrap_v) >> CELL_SHIFT;
    const vint cells = (vint)gather(texture->cells, row * cell_count(texture->width) + column);
    const vint byte = cells >> 8 * channel & 255;
    *value = one_if(byte == 255);
    return (byte == 0) | (byte == 255);
}

/* One channel at the finest level, for what has no footprint or must look the same to every ray. */
OUTLINE vfloat sample_sharp(const Params *params, const Map *map, int channel,
                            const Triangles *triangles, vint lanes)
{
    const Patch uv = map_uv(params, map, triangles, NULL);
    const Texture *texture = map->texture;
    vfloat value = {0};
    if (texture->cells)
        lanes &= ~read_cells(map, channel, only(lanes, uv.u), only(lanes, uv.v), &value);
    if (any(lanes)) {
        const vfloat u = filled(lanes, uv.u), v = filled(lanes, uv.v);
        /* Every ray through hair comes here many times, for alpha alone. */
        const Texels texels = channel == 3
                                  ? filter_texels(map, u, v, splat((float)texture->width),
                                                  splat((float)texture->height), splat_int(0), true)
                                  : sample_level(map, u, v, splat_int(0));
        value = choose(lanes, channel_of(texels, channel), value);
    }
    return only(~is_clipped(map, uv.u, uv.v), value);
}

/* The part of a surface's alpha that varies over it. */
OUTLINE vfloat alpha_pattern(const Params *params, const Triangles *triangles, vint lanes)
{
    const Map *map = &params->surface_alpha_map;
    vfloat alpha = splat(1);
    if (map->texture)
        alpha = sample_sharp(params, map, map->channel, triangles, lanes);
    else if (params->surface_color_map.texture && !params->surface_color_map.ignores_alpha)
        alpha = sample_sharp(params, &params->surface_color_map, 3, triangles, lanes);
    const Attribute *colors = &triangles->mesh->attributes[INK_ATTRIBUTE_COLOR];
    if (params->surface_vertex_color && colors->values) {
        const Corners corners = corners_of(triangles, colors, 4);
        alpha *= interpolate(triangles, &corners, 3);
    }
    return saturate(alpha);
}

#endif
