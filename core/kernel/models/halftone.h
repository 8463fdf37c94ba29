/* Light as the size of dots, after number 40 of Ronja's Shader Tutorials. */
#ifndef CORE_KERNEL_MODELS_HALFTONE_H
#define CORE_KERNEL_MODELS_HALFTONE_H

#include "core/kernel/models/model.h"
#include "core/kernel/screens/screen.h"

static Shade shade_halftone(Tracer *tracer, const Surface *s)
{
    const Params *params = s->params;
    Screen screen;
    screen_init(&screen, tracer, s, params->halftone_angle);
    vvec dotted = {0}, even = {0}, brightest = {0};
    Incoming in;
    for (LightCursor cursor = lights_for(tracer, s); next_light(tracer, s, &cursor, false, &in);) {
        const vfloat cosine = band_cosine(tracer, s, in.direction);
        vfloat intensity = saturate(in.fade * in.falloff * (cosine + 1) / 2);
        if (!params->halftone_far_side)
            intensity *= 1 - params->shadow_strength * one_if(cosine <= 0);
        const vint needs_ray =
            (intensity > 0) & ((cosine > 0) | mask_if(params->halftone_far_side));
        intensity *= visibility(tracer, s, &in, needs_ray, FAR_SIDE_LIT);
        dotted =
            combine(params, dotted, in.lanes, scale(in.color, screen_share(&screen, intensity)));
        even = combine(params, even, in.lanes, scale(in.color, intensity));
        brightest = max3(brightest, only3(in.lanes, in.color));
    }
    const vvec ambient = mul(s->base, add(flat_ambient(tracer, s), fill_light(tracer, s)));
    return shade_plus((Shade){mul(s->base, dotted), mul(s->base, even), mul(s->base, brightest)},
                      ambient);
}

#endif
