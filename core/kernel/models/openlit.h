/* Even brightness under any lighting, after lilxyzw's OpenLit. */
#ifndef CORE_KERNEL_MODELS_OPENLIT_H
#define CORE_KERNEL_MODELS_OPENLIT_H

#include "core/kernel/models/model.h"

/* One direction and two colours for a whole object. */
typedef struct OpenLight {
    vec3s direction, lit, dark;
} OpenLight;

static vec3s override_direction(const Surface *s, bool z_up)
{
    const vec3s override = s->params->openlit_override;
    if (s->params->openlit_override_space == OVERRIDE_WORLD)
        return override;
    const vec3s turned = glms_mat3_mulv(s->instance->to_world.linear, from_y_up(override, z_up));
    return glms_vec3_scale(glms_vec3_normalize(to_y_up(turned, z_up)), glms_vec3_norm(override));
}

/* With the sun of the world's image put back, which probes do not see either. */
static Harmonics whole_surroundings(const Tracer *tracer, const Surface *s)
{
    const World *world = &tracer->stage->world;
    Harmonics light = surroundings(tracer, s);
    for (int k = 0; world->has_sun && k < HARMONIC_COUNT; k++)
        light.c[k] =
            glms_vec3_add(light.c[k], glms_vec3_sub(world->light.c[k], world->diffused.c[k]));
    return light;
}

static OpenLight open_light(const Tracer *tracer, const Surface *s, const Light *sun)
{
    const Params *params = s->params;
    const bool z_up = tracer->stage->world.z_up;
    const Harmonics light = whole_surroundings(tracer, s);
    const vec3s *c = light.c, third = glms_vec3_broadcast(1.0f / 3);
    const vec3s sun_color = sun ? sun->color : glms_vec3_zero();
    const float weight = glms_vec3_dot(sun_color, (vec3s){{0.0396819f, 0.4580218f, 0.0060965f}});
    const vec3s pull = sun ? glms_vec3_scale(to_y_up(sun->axis, z_up), weight) : glms_vec3_zero();
    const vec3s g = {
        {glms_vec3_dot(c[3], third), glms_vec3_dot(c[1], third), glms_vec3_dot(c[2], third)}};
    const vec3s raised = glms_vec3_add(pull, (vec3s){{g.x, fabsf(g.y), g.z}});
    const vec3s sum = glms_vec3_add(pull, g);
    const vec3s u = glms_vec3_norm2(sum) < 1e-6f
                        ? glms_vec3_zero()
                        : glms_vec3_scale(glms_vec3_normalize(sum), 2.0f / 3);
    /* Even and odd terms: their sum is the series at u, their difference the series at -u. */
    const vec3s bright = lane3(irradiance(&light, splat3(u)), 0);
    const vec3s dim = lane3(irradiance(&light, splat3(glms_vec3_negate(u))), 0);
    vec3s lit =
        glms_vec3_clamp(glms_vec3_add(bright, sun_color), params->openlit_min, params->openlit_max);
    lit = glms_vec3_lerp(lit, glms_vec3_broadcast(glms_vec3_dot(lit, third)),
                         params->openlit_monochrome);
    return (OpenLight){
        from_y_up(glms_vec3_normalize(glms_vec3_add(raised, override_direction(s, z_up))), z_up),
        glms_vec3_lerp(lit, glms_vec3_one(), params->openlit_as_unlit),
        glms_vec3_clamp(dim, 0, params->openlit_max)};
}

/* A soft shadow moves the edge between the two colours, and leaves it crisp. */
INLINE vfloat crisp_visibility(const Tracer *tracer, const Surface *s, Incoming *in, vint lanes)
{
    in->edges = edge_at_half();
    const vfloat passed = full_visibility(tracer, s, in, lanes, FAR_SIDE_LIT);
    const bool soft = in->light->radius > 0 && s->params->shadow_soft;
    return only(lanes, weakened(s, soft ? one_if(passed > 0.5f) : passed));
}

static Shade shade_openlit(const Tracer *tracer, const Surface *s, vfloat alpha)
{
    const Params *params = s->params;
    const Stage *stage = tracer->stage;
    const Light *sun = s->shader->main_sun < 0 ? NULL : &stage->lights.items[s->shader->main_sun];
    const OpenLight open = open_light(tracer, s, sun);
    const Light from_all_round = {.axis = open.direction, .shadows = stage->params.shadow_enabled};
    Incoming in;
    sample_light(s, sun ? sun : &from_all_round, &in);
    const vint facing = band_cosine(tracer, s, splat3(open.direction)) > params->openlit_threshold;
    const vfloat share = crisp_visibility(tracer, s, &in, facing);
    const vvec most = grey(splat(params->openlit_max));
    const vvec fill =
        min3(scale(fill_light(tracer, s), splat(params->openlit_fill_strength)), most);
    vvec light = min3(add(mix3(splat3(open.dark), splat3(open.lit), share), fill), most);

    const vfloat boost = saturate(alpha * params->openlit_alpha_boost);
    for (LightCursor cursor = lights_for(tracer, s); next_light(tracer, s, &cursor, false, &in);) {
        if (in.light == sun || in.light->from_world)
            continue;
        const vvec color = scale(in.color, in.fade * in.falloff * boost);
        const vint brighter = in.lanes & (largest(sub(color, light)) > 0) &
                              (band_cosine(tracer, s, in.direction) > params->openlit_threshold);
        light =
            max3(light, only3(brighter, scale(color, crisp_visibility(tracer, s, &in, brighter))));
    }
    return shade_of(mul(s->base, light), mul(s->base, min3(add(splat3(open.lit), fill), most)));
}

#endif
