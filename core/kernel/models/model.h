/* What the lighting models share. docs/models/ has their formulas. */
#ifndef CORE_KERNEL_MODELS_MODEL_H
#define CORE_KERNEL_MODELS_MODEL_H

#include "core/kernel/light/ambient.h"
#include "core/kernel/shadows/shadows.h"

typedef struct Shade {
    vvec color;
    vvec tone; /* the colour before any halftone pattern */
    vvec lit;  /* the colour in the brightest band */
} Shade;

INLINE Shade shade_of(vvec color, vvec lit)
{
    return (Shade){color, color, lit};
}

INLINE Shade shade_plus(Shade shade, vvec light)
{
    return (Shade){add(shade.color, light), add(shade.tone, light), add(shade.lit, light)};
}

INLINE vfloat share_from(const Surface *s, Feed feed, float number, const Map *map)
{
    return saturate(is_fed(&s->fed, feed) ? fed_value(&s->fed, feed).x
                                          : number_from(s, number, map));
}

/* 1 where a face-shadow map is lit and -1 where not. The map is drawn for a light on the face's
 * left, and is mirrored for one on its right. */
static vfloat face_cosine(const Tracer *tracer, const Surface *s, vvec direction)
{
    const Params *params = s->params;
    const bool z_up = tracer->stage->world.z_up;
    const mat3s linear = s->instance->to_world.linear;
    const vec3s ahead = from_y_up(params->face_forward, z_up);
    const vec3s left = glms_vec3_cross(from_y_up(params->face_up, z_up), ahead);
    const vfloat azimuth =
        vatan2(dot(direction, splat3(glms_vec3_normalize(glms_mat3_mulv(linear, left)))),
               dot(direction, splat3(glms_vec3_normalize(glms_mat3_mulv(linear, ahead)))));
    Patch uv = map_uv(params, &params->face_map, &s->triangles, &s->motion);
    uv.u = choose(azimuth < 0, 1 - uv.u, uv.u);
    const vfloat threshold = channel_of(
        sample_texture(&params->face_map, &uv, s->spacing, s->lanes), params->face_map.channel);
    return 2 * soft_step(threshold - vabs(azimuth) / GLM_PIf, params->face_softness) - 1;
}

/* As with a face map, it is the light's way round the head that counts, and hardly its height. A
 * light from overhead comes round to the front. */
static vfloat clean_face_cosine(const Surface *s, vvec direction)
{
    const Head head = head_of(s);
    const vvec up = splat3(glms_vec3_normalize(head.up));
    const vfloat rise = dot(direction, up);
    const vvec level = along(direction, up, -rise);
    const vfloat overhead = saturate(1 - length(level) / 0.35f);
    const vvec round = along(scale(level, 1 / at_least(length(level), 0.35f)),
                             splat3(glms_vec3_normalize(head.forward)), overhead * rise);
    return mix(dot(s->normal, direction),
               at_most(dot(s->rounded, along(round, up, 0.5f * rise)), 1), s->face_share);
}

/* N.L for the banded models. */
INLINE vfloat band_cosine(const Tracer *tracer, const Surface *s, vvec direction)
{
    return s->params->face_map.texture                         ? face_cosine(tracer, s, direction)
           : is_on_face(s->shader) && !s->shader->head.is_flat ? clean_face_cosine(s, direction)
                                                               : dot(s->normal, direction);
}

/* A face map lights places that the normals turn away. */
INLINE FarSide far_side_unless(const Surface *s, bool wraps)
{
    return wraps || s->params->face_map.texture ? FAR_SIDE_LIT : FAR_SIDE_DARK;
}

#endif
