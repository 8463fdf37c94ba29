/* A base colour, two shades and a hard highlight, after Cocos Creator's built-in toon effect. */
#ifndef CORE_KERNEL_MODELS_CEL_H
#define CORE_KERNEL_MODELS_CEL_H

#include "core/kernel/models/model.h"

typedef struct CelColors {
    vvec base, first, second, specular;
} CelColors;

static CelColors cel_colors(const Surface *s)
{
    const Params *params = s->params;
    vvec first = color_from(s, params->cel_shade1_color, &params->cel_shade1_map);
    vvec second = color_from(s, params->cel_shade2_color, &params->cel_shade2_map);
    first = tinted(first, params->cel_color_scale);
    second = tinted(second, params->cel_color_scale);
    if (params->cel_base_in_shade1)
        first = mul(first, s->base_map);
    if (params->cel_base_in_shade2)
        second = mul(second, s->base_map);
    if (params->cel_shade1_in_shade2)
        second = mul(second, first);
    if (params->cel_color_in_shades) {
        first = tinted(first, params->surface_color);
        second = tinted(second, params->surface_color);
    }
    return (CelColors){tinted(s->base, params->cel_color_scale), first, second,
                       color_from(s, params->cel_specular_color, &params->cel_specular_map)};
}

INLINE vfloat feathered(vfloat excess, float feather)
{
    return feather > 0 ? saturate(excess / feather) : one_if(excess > 0);
}

static Shade shade_cel(const Tracer *tracer, const Surface *s)
{
    const Params *params = s->params;
    const CelColors colors = cel_colors(s);
    const float size = params->cel_specular_size, rim = 1 - size * size * size * size * size;
    vvec sum = {0}, lit = {0};
    Incoming in;
    for (LightCursor cursor = shining_lights_for(tracer, s);
         next_light(tracer, s, &cursor, false, &in);) {
        const bool is_main = is_light(tracer, &in, s->shader->main_light);
        vfloat cosine = band_cosine(tracer, s, in.direction);
        /* Distance from the main lamp moves the bands towards the terminator. */
        if (is_main)
            cosine = vmin(cosine, cosine * in.falloff);
        const vfloat h = (cosine + 1) / 2;
        const vvec shade = mix3(colors.first, colors.second,
                                feathered(params->cel_shade_step - h, params->cel_shade_feather));
        const vvec diffuse =
            in.light->only_shines
                ? (vvec){0}
                : mix3(colors.base, shade,
                       feathered(params->cel_base_step - h, params->cel_base_feather));
        const vfloat halfway = (dot(s->normal, unit(add(in.direction, s->view))) + 1) / 2;
        const vvec highlight =
            only3((halfway >= rim) & mask_if(size > 0),
                  scale(colors.specular, shine_of(s, in.light, is_main ? splat(1) : in.falloff)));
        const vvec light = scale(in.color, splat(params->cel_base_step));
        if (!is_main) {
            const vfloat a = in.fade * in.falloff * visibility(tracer, s, &in, h > 0, FAR_SIDE_LIT);
            sum = combine(params, sum, in.lanes, scale(mul(light, add(diffuse, highlight)), h * a));
            continue;
        }
        const vint covered = h > params->cel_shadow_cover;
        const FarSide far_side = far_side_unless(s, params->cel_shadow_cover < 0.5f);
        if (params->cel_shadow_feather < COARSE_ERROR) {
            in.edges = edge_at_half();
            in.edges.gain = in.fade;
        }
        /* Stepped before the shadow's strength is applied, so that a weak shadow still shows. */
        const vfloat passed = in.fade * full_visibility(tracer, s, &in, covered, far_side);
        const vfloat stepped = 1 - feathered(0.5f - passed + params->cel_shadow_feather / 2,
                                             params->cel_shadow_feather);
        const vfloat a = choose(covered, weakened(s, stepped), splat(1));
        const vvec shadow = params->cel_shadow_mode == CEL_SHADOW_SHADE ? colors.second : (vvec){0};
        sum = combine(params, sum, in.lanes, mul(light, mix3(shadow, add(diffuse, highlight), a)));
        lit = only3(in.lanes, mul(light, colors.base));
    }
    const vvec ambient = add(flat_ambient(tracer, s), fill_light(tracer, s));
    return shade_plus(shade_of(sum, lit), mul(colors.base, ambient));
}

#endif
