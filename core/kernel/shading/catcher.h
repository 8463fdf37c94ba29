/* A shadow catcher shows the background, darkened as other objects' shadows would darken it. */
#ifndef CORE_KERNEL_SHADING_CATCHER_H
#define CORE_KERNEL_SHADING_CATCHER_H

#include "core/kernel/shading/shade.h"

/* In mirrors and through glass, it is a surface like any other. */
INLINE vint catching_lanes(const Surface *s)
{
    return s->lanes & (s->path->bounces == 0) & mask_if(s->object->shadow_catcher);
}

/* The share of the background that is left. The model shades a plain surface twice, so the shadow
 * has that model's bands. What catchers cast on each other is in the background already. */
static vfloat uncaught_share(Tracer *tracer, const Surface *s, vint lanes)
{
    Surface plain = *s;
    if (s->params->surface_unlit || luminance(s->params->surface_color) < 0.01f)
        plain.params = &tracer->stage->shaders.items[0].params;
    const Params *params = plain.params;
    plain.lanes = lanes;
    plain.physical =
        params->surface_model == MODEL_PBR || params->lighting_falloff == FALLOFF_PHYSICAL;
    plain.fed.feeds = 0;
    plain.normal = s->smooth;
    plain.base_map = grey(splat(1));
    plain.base = splat3(params->surface_color);
    if (!s->shader->needs_derivatives)
        find_derivatives(&plain, &tracer->frame->camera);
    const vfloat shadowed = brightness(light_surface(tracer, &plain, splat(1)).tone);
    Object alone = *s->object;
    alone.only_catchers_cast = true;
    plain.object = &alone;
    const vfloat open = brightness(light_surface(tracer, &plain, splat(1)).tone);
    const vfloat share = choose(open > 0, saturate(shadowed / open), splat(1));
    if (tracer->unprinted || (!is_printed(params) && params->surface_model != MODEL_HALFTONE))
        return share;
    Screen screen;
    screen_init(&screen, tracer, &plain, params->halftone_angle);
    return choose(share < 0.999f, screen_share(&screen, share), splat(1));
}

#endif
