/* A picture of a ball, looked up by the way that the normal lies to the eye. */
#ifndef CORE_KERNEL_MODELS_MATCAP_H
#define CORE_KERNEL_MODELS_MATCAP_H

#include "core/kernel/models/model.h"

/* `up` is the top of the picture, of which the ball's radius is the share `radius`. */
static vvec matcap_towards(const Surface *s, vvec up, float radius)
{
    const Params *params = s->params;
    const vvec level = cross(up, s->view);
    /* Seen from straight above or below, the camera says which way is right. */
    const vvec right = choose3(dot(level, level) > 1e-10f, unit(level), unit(s->path->right));
    const Patch at = {0.5f + radius * dot(right, s->normal),
                      0.5f + radius * dot(cross(s->view, right), s->normal)};
    Map map = params->matcap_map;
    map.wrap_u = map.wrap_v = INK_WRAP_CLAMP;
    return tinted(sample_texture(&map, &at, 0, s->lanes).rgb, params->matcap_color);
}

INLINE vvec matcap_mask(const Surface *s)
{
    return color_from(s, glms_vec3_one(), &s->params->matcap_mask);
}

/* MToon 1.0 lights what a matcap adds, and so adds it itself. */
INLINE bool model_adds_matcap(const Params *params)
{
    return params->surface_model == MODEL_MTOON && params->mtoon_version == MTOON_VRM1 &&
           params->matcap_mode == MATCAP_ADD && !params->surface_unlit;
}

static Shade with_matcap(const Surface *s, Shade shade)
{
    const vvec color = matcap_towards(s, scale(unit(s->path->down), splat(-1)), 0.5f);
    if (s->params->matcap_mode == MATCAP_ADD)
        return shade_plus(shade, mul(color, matcap_mask(s)));
    const vvec white = grey(splat(1)), tint = add(white, mul(sub(color, white), matcap_mask(s)));
    shade.color = mul(shade.color, tint);
    shade.tone = mul(shade.tone, tint);
    shade.lit = mul(shade.lit, tint);
    return shade;
}

#endif
