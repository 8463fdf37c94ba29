/* Cook-Torrance, after TU Dresden's Procedural Shader Framework. */
#ifndef CORE_KERNEL_MODELS_PBR_H
#define CORE_KERNEL_MODELS_PBR_H

#include "core/kernel/models/model.h"

typedef struct Microfacets {
    vvec diffuse, f0;
    vfloat alpha2, k;
} Microfacets;

/* The BRDF times pi times N.L. */
static vvec pbr_response(const Surface *s, const Microfacets *m, const Incoming *in, vfloat n_l)
{
    const vvec halfway = unit(add(in->direction, s->view)), white = grey(splat(1));
    const vfloat n_v = saturate(dot(s->normal, s->view)), n_h = saturate(dot(s->normal, halfway));
    const vfloat away = 1 - saturate(dot(halfway, s->view));
    const vvec fresnel = mix3(m->f0, white, away * away * away * away * away);
    const vfloat spread = n_h * n_h * m->alpha2 + (1 - n_h * n_h);
    const vfloat pi_d = m->alpha2 / (spread * spread);
    const vfloat g = n_v / (n_v * (1 - m->k) + m->k) * n_l / (n_l * (1 - m->k) + m->k);
    const vvec matte = in->light->only_shines ? (vvec){0} : mul(sub(white, fresnel), m->diffuse);
    const vfloat shine = (1 + in->light->extra_shine) * pi_d * g / (4 * n_l * n_v + 0.001f);
    return scale(along(matte, fresnel, shine), n_l);
}

static Shade shade_pbr(const Tracer *tracer, const Surface *s)
{
    const Params *params = s->params;
    const vfloat metallic =
        share_from(s, FEED_METALLIC, params->pbr_metallic, &params->pbr_metallic_map);
    const vfloat rough =
        share_from(s, FEED_ROUGHNESS, params->pbr_roughness, &params->pbr_roughness_map);
    const vfloat widened = (rough + 1) * (rough + 1);
    const vfloat alpha =
        params->pbr_lobe == LOBE_ORIGINAL ? widened * widened : at_least(rough * rough, 0.001f);
    const Microfacets m = {scale(s->base, 1 - metallic),
                           mix3(grey(splat(0.04f)), s->base, metallic), alpha * alpha, widened / 8};
    vvec sum = {0}, brightest = {0};
    Incoming in;
    for (LightCursor cursor = shining_lights_for(tracer, s);
         next_light(tracer, s, &cursor, false, &in);) {
        const vfloat n_l = saturate(dot(s->normal, in.direction));
        const vfloat a = in.fade * visibility(tracer, s, &in, n_l > 0, FAR_SIDE_DARK);
        sum =
            combine(params, sum, in.lanes, mul(scale(in.color, a), pbr_response(s, &m, &in, n_l)));
        if (!in.light->only_shines)
            brightest = max3(brightest, only3(in.lanes, in.color));
    }
    /* The surroundings are blurred to harmonics, however smooth the surface is. */
    const bool z_up = tracer->stage->world.z_up;
    Harmonics light = surroundings(tracer, s);
    const vvec mirrored = reflected(scale(s->view, splat(-1)), s->normal);
    const vvec matte =
        add(unless_sheltered(tracer, s, max3(irradiance(&light, y_up(s->normal, z_up)), (vvec){0})),
            fill_light(tracer, s));
    if (world_shines_apart(tracer->stage))
        light = surroundings_under(tracer, s, &tracer->stage->world.glossy_diffused);
    const vvec glossy =
        unless_sheltered(tracer, s, max3(irradiance(&light, y_up(mirrored, z_up)), (vvec){0}));
    const vfloat closed = params->pbr_occlusion_strength *
                          (1 - saturate(number_from(s, 1, &params->pbr_occlusion_map)));
    const vvec ambient = add(mul(scale(m.diffuse, splat(0.96f)), matte), mul(m.f0, glossy));
    return shade_plus(shade_of(sum, mul(s->base, brightest)), scale(ambient, 1 - closed));
}

#endif
