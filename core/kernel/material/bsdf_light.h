/* The light on a BSDF, for Shader to RGB. As in EEVEE, the world's light casts no shadow. */
#ifndef CORE_KERNEL_MATERIAL_BSDF_LIGHT_H
#define CORE_KERNEL_MATERIAL_BSDF_LIGHT_H

#include "core/kernel/light/ambient.h"
#include "core/kernel/material/lighting.h"

/* Nor does a glowing mesh light others there. Exposure is left out too: it would move the bands
 * that the author placed. */
INLINE bool counts_in_eevee(const Light *light)
{
    return !light->from_world && light->type != LIGHT_GLOW;
}

static vvec world_irradiance(const Tracer *tracer, const Surface *s, vvec direction)
{
    const World *world = &tracer->stage->world;
    Harmonics light = surroundings(tracer, s);
    for (int k = 0; world->has_sun && k < HARMONIC_COUNT; k++)
        light.c[k] =
            glms_vec3_add(light.c[k], glms_vec3_sub(world->light.c[k], world->diffused.c[k]));
    return max3(irradiance(&light, y_up(direction, world->z_up)), (vvec){0});
}

static void measure_diffuse(const Call *call, const vfloat *given, vfloat *out)
{
    Lighting *lighting = call->tracing;
    const Tracer *tracer = lighting->tracer;
    const Surface *s = call->surface;
    const vvec normal = unit(take3(given));
    vvec sum = add(world_irradiance(tracer, s, normal), fill_light(tracer, s));
    Incoming in;
    for (LightCursor cursor = lights_for(tracer, s); next_light(tracer, s, &cursor, false, &in);) {
        if (!counts_in_eevee(in.light))
            continue;
        vfloat share = in.fade / in.light->gain;
        if (!option(call, OPTION_FULLY_LIT)) {
            share *= at_least(dot(normal, in.direction), 0);
            share *= light_seen(lighting, s, &in, call->lanes & (share > 0));
        }
        sum = add(sum, only3(in.lanes, scale(in.color, share)));
    }
    put3(out, sum);
}

/* What a GGX lobe gathers of the world. The fit to the split sum is from Karis 2014, "Physically
 * based shading on mobile". */
static vvec glossy_world(const Tracer *tracer, const Surface *s, vvec normal, vfloat rough,
                         vvec facing, vvec grazing)
{
    const vfloat n_v = saturate(dot(normal, s->view)), alpha = rough * rough;
    const vvec mirrored = reflected(scale(s->view, splat(-1)), normal);
    const vvec direction = unit(mix3(mirrored, normal, alpha * alpha));
    const World *world = &tracer->stage->world;
    vvec light;
    if (world_shines_apart(tracer->stage)) {
        const Harmonics glossy = surroundings_under(tracer, s, &world->glossy_light);
        light = max3(irradiance(&glossy, y_up(direction, world->z_up)), (vvec){0});
    } else {
        light = world_irradiance(tracer, s, direction);
    }
    if (world->panorama.texture && tracer->stage->params.world_reflected)
        light = mix3(world_light(tracer->stage, direction, 2 * alpha, s->lanes), light,
                     saturate(2 * alpha));
    const vfloat x = 1 - rough,
                 edge = vmin(x * x, vexp2(-9.28f * n_v)) * x + 0.0425f - 0.0275f * rough;
    const vfloat by_facing = 1.04f - 0.572f * rough - 1.04f * edge;
    const vfloat by_grazing = 1.04f * edge + 0.022f * rough - 0.04f;
    return mul(light, along(scale(facing, by_facing), grazing, at_least(by_grazing, 0)));
}

static void measure_glossy(const Call *call, const vfloat *given, vfloat *out)
{
    Lighting *lighting = call->tracing;
    const Tracer *tracer = lighting->tracer;
    const Surface *s = call->surface;
    const vvec normal = unit(take3(given)), facing = take3(given + 4), grazing = take3(given + 7);
    const vfloat rough = saturate(given[3]), n_v = at_least(dot(normal, s->view), 1e-4f);
    const vfloat alpha2 = at_least(rough * rough * rough * rough, 1e-6f);
    vvec sum = glossy_world(tracer, s, normal, rough, facing, grazing);
    Incoming in;
    for (LightCursor cursor = shining_lights_for(tracer, s);
         next_light(tracer, s, &cursor, false, &in);) {
        if (!counts_in_eevee(in.light))
            continue;
        /* A light's size widens the lobe by half its angle. */
        const vfloat angle =
            in.light->type == LIGHT_SUN ? splat(in.light->radius) : in.light->radius / in.distance;
        const vfloat width2 = at_most(alpha2 + angle * angle / 4, 1);
        const vvec halfway = unit(add(in.direction, s->view));
        const vfloat n_l = at_least(dot(normal, in.direction), 0), n_h = dot(normal, halfway);
        const vfloat spread = n_h * n_h * width2 + at_least(1 - n_h * n_h, 0);
        const vfloat masking = (n_v + vsqrt(n_v * n_v * (1 - alpha2) + alpha2)) *
                               (n_l + vsqrt(n_l * n_l * (1 - alpha2) + alpha2));
        const vfloat away = 1 - saturate(dot(halfway, s->view));
        vfloat share = in.fade / in.light->gain * n_l * width2 / (spread * spread * masking);
        share *= 1 + in.light->extra_shine;
        share *= light_seen(lighting, s, &in, call->lanes & (share > 0));
        const vvec fresnel = mix3(facing, grazing, away * away * away * away * away);
        sum = add(sum, only3(in.lanes, scale(mul(in.color, fresnel), share)));
    }
    put3(out, sum);
}

#endif
