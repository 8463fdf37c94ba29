/* A surface's own colour: its model, rim, emission and print. */
#ifndef CORE_KERNEL_SHADING_SHADE_H
#define CORE_KERNEL_SHADING_SHADE_H

#include "core/kernel/models/cel.h"
#include "core/kernel/models/halftone.h"
#include "core/kernel/models/openlit.h"
#include "core/kernel/models/pbr.h"
#include "core/kernel/models/toon.h"
#include "core/kernel/shading/print.h"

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

INLINE vvec emission(const Surface *s)
{
    const Params *params = s->params;
    return color_from(s,
                      glms_vec3_scale(params->surface_emission, params->surface_emission_strength),
                      &params->surface_emission_map);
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
    default:
        return shade_toon(tracer, s);
    }
}

static Shade shade_surface(Tracer *tracer, const Surface *s, vfloat alpha)
{
    const Params *params = s->params;
    Shade shade = shade_plus(apply_model(tracer, s, alpha), emission(s));
    if (params->rim_strength > 0 && params->surface_model != MODEL_PBR && !params->surface_unlit)
        shade = shade_plus(shade, rim_light(tracer, s));
    if (tracer->unprinted)
        shade.color = shade.tone;
    else if (is_printed(params))
        shade = print_shade(tracer, s, &shade);
    return shade;
}

#endif
