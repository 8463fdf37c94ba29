/* A surface's own colour: its model, rim and emission. */
#ifndef CORE_KERNEL_SHADING_SHADE_H
#define CORE_KERNEL_SHADING_SHADE_H

#include "core/kernel/material/material.h"
#include "core/kernel/models/cel.h"
#include "core/kernel/models/halftone.h"
#include "core/kernel/models/mtoon.h"
#include "core/kernel/models/openlit.h"
#include "core/kernel/models/pbr.h"
#include "core/kernel/models/toon.h"
#include "core/kernel/shading/highlight.h"
#include "core/kernel/shading/print.h"
#include "core/kernel/shadows/creases.h"

/* How much of the main light arrives, whatever the model makes of it. */
static vfloat main_light_share(const Tracer *tracer, const Surface *s, vint lanes)
{
    Incoming in;
    const int32_t index = s->shader->main_light;
    if (index < 0 || !sample_light(s, &tracer->stage->lights.items[index], &in))
        return splat(0);
    lanes &= in.lanes & (band_cosine(tracer, s, in.direction) > 0);
    return only(lanes, in.fade * full_visibility(tracer, s, &in, lanes, far_side_unless(s, false)));
}

/* A flat face has no rim: a floor would be all rim towards its horizon. */
static vvec rim_light(const Tracer *tracer, const Surface *s)
{
    const Params *params = s->params;
    vfloat rim = only(s->curved,
                      soft_step(params->rim_width - dot(s->normal, s->view), params->rim_softness));
    if (params->rim_side != RIM_ALL) {
        const vint lit = main_light_share(tracer, s, rim > 0) > 0.5f;
        rim = only(params->rim_side == RIM_LIT ? lit : ~lit, rim);
    }
    const vvec tint = mix3(grey(splat(1)), s->base, splat(params->rim_tint));
    return scale(tinted(tint, params->rim_color), rim * params->rim_strength);
}

/* Adds to `paint`, unless that is NULL, what a map accounts for. */
static vvec emission(const Surface *s, Paint *paint)
{
    const Params *params = s->params;
    const Map *map = &params->surface_emission_map;
    if (is_fed(&s->fed, FEED_EMISSION))
        return scale(fed_color(&s->fed, FEED_EMISSION), splat(params->surface_emission_strength));
    const vec3s color =
        glms_vec3_scale(params->surface_emission, params->surface_emission_strength);
    if (!paint || !map->texture)
        return color_from(s, color, map);
    vvec texels;
    const bool is_paint = read_color_map(s, map, &texels, paint);
    texels = tinted(texels, color);
    if (is_paint)
        paint->color = add(paint->color, texels);
    return texels;
}

static Shade apply_model(Tracer *tracer, const Surface *s, vfloat alpha)
{
    if (s->params->surface_unlit)
        return shade_of(s->base, s->base);
    switch (s->params->surface_model) {
    case MODEL_HALFTONE:
        return shade_halftone(tracer, s);
    case MODEL_CEL:
        return shade_cel(tracer, s);
    case MODEL_OPENLIT:
        return shade_openlit(tracer, s, alpha);
    case MODEL_PBR:
        return shade_pbr(tracer, s);
    case MODEL_MTOON:
        return shade_mtoon(tracer, s);
    default:
        return shade_toon(tracer, s);
    }
}

/* Black becomes the lift, and the curve joins the plain colour smoothly at twice that. */
INLINE vvec lifted(vvec color, float lift)
{
    const vfloat short_by = at_least(1 - largest(color) * (0.5f / lift), 0);
    return add(color, grey(lift * short_by * short_by));
}

static Shade light_surface(Tracer *tracer, Surface *s, vfloat alpha)
{
    const Params *params = s->params;
    const vvec base = s->base;
    const bool is_occluded = takes_occlusion(tracer, s);
    if (params->lighting_lift > 0 && !params->surface_unlit) {
        s->base = lifted(s->base, params->lighting_lift);
        s->paint.color = lifted(s->paint.color, params->lighting_lift);
    }
    if (is_occluded && glms_vec3_max(tracer->stage->world.diffused.c[0]) > 0)
        s->sheltered = is_closed_in(tracer, s, s->lanes, FARTHEST, SHELTERED);
    Shade shade = apply_model(tracer, s, alpha);
    s->base = base;
    if (takes_highlights(s))
        shade = with_highlights(tracer, s, shade);
    if (is_occluded && params->occlusion_distance > 0) {
        const vint in_crease = in_creases(tracer, s);
        const vvec tint = choose3(in_crease, splat3(params->occlusion_color), grey(splat(1)));
        shade.color = mul(shade.color, tint);
        shade.tone = mul(shade.tone, tint);
    }
    return shade;
}

INLINE vfloat shaded_share(const Surface *s)
{
    return is_fed(&s->fed, FEED_SHADED) ? clamp(fed_value(&s->fed, FEED_SHADED).x, 0, 1000)
                                        : splat(s->params->surface_shaded);
}

/* What a graph that does its own lighting would add in its brightest band. */
static vvec brightest_gain(Tracer *tracer, Surface *s)
{
    Fed lit;
    lit.feeds = s->shader->graph->programs[USE_BRIGHTEST].feeds;
    run_on_surface(tracer, s, USE_BRIGHTEST, lit.values);
    vvec gain = {0};
    if (is_fed(&lit, FEED_COLOR) && s->params->surface_unlit)
        gain = sub(fed_color(&lit, FEED_COLOR), s->base);
    if (is_fed(&lit, FEED_EMISSION))
        gain = add(gain, sub(fed_color(&lit, FEED_EMISSION), emission(s, NULL)));
    return gain;
}

static Shade shade_surface(Tracer *tracer, Surface *s, vfloat alpha)
{
    const Params *params = s->params;
    const bool is_scaled = params->surface_shaded != 1 || is_fed(&s->fed, FEED_SHADED);
    Shade shade = light_surface(tracer, s, alpha);
    if (params->matcap_map.texture && !model_adds_matcap(params))
        shade = with_matcap(s, shade);
    if (is_scaled)
        shade = (Shade){scale(shade.color, shaded_share(s)), scale(shade.tone, shaded_share(s)),
                        scale(shade.lit, shaded_share(s))};
    shade = shade_plus(shade, emission(s, &s->paint));
    if (params->rim_strength > 0 && params->surface_model != MODEL_PBR && !params->surface_unlit)
        shade = shade_plus(shade, scale(rim_light(tracer, s), shaded_share(s)));
    if (s->shader->graph && s->shader->graph->programs[USE_BRIGHTEST].result_count)
        shade.lit = add(shade.lit, brightest_gain(tracer, s));
    return shade;
}

#endif
