/* What a light hands to a model, before any shadow. */
#ifndef CORE_KERNEL_LIGHT_LIGHTS_H
#define CORE_KERNEL_LIGHT_LIGHTS_H

#include "core/kernel/light/beam.h"
#include "core/kernel/light/glow.h"
#include "core/kernel/nodes/run.h"

/* Where a model steps, so that a soft shadow can be measured closely there: at the steps'
 * thresholds of least + gain * visibility. */
typedef struct BandEdges {
    vfloat least, gain;
    Steps steps;
    bool anywhere;
    bool is_flat; /* between the steps */
} BandEdges;

INLINE BandEdges edge_at_half(void)
{
    static const Step half = {.threshold = 0.5f};
    return (BandEdges){.gain = splat(1), .steps = {&half, 1}, .is_flat = true};
}

typedef struct Incoming {
    vvec direction; /* towards the light */
    vvec color;     /* what a white surface that faces it shows */
    vfloat falloff; /* with distance, if that is not in the colour */
    vfloat fade;    /* with the cone and the range */
    vfloat distance;
    vint lanes;      /* those that it reaches */
    BandEdges edges; /* none, until the model says */
    const Light *light;
    GlowCut glow;
} Incoming;

/* Goes through the lights that may reach a surface. */
typedef struct LightCursor {
    const int32_t *indices; /* NULL: all of the stage's */
    size_t next, count;
    bool for_highlights; /* also those that give nothing else */
} LightCursor;

INLINE LightCursor lights_for(const Tracer *tracer, const Surface *s)
{
    if (any(s->lanes & (s->path->bounces > 0)))
        return (LightCursor){.count = tracer->stage->lights.count};
    return (LightCursor){tracer->worker->lights.items, 0, tracer->worker->lights.count};
}

/* For what draws highlights, and so must mind `only_shines` and `extra_shine`. */
INLINE LightCursor shining_lights_for(const Tracer *tracer, const Surface *s)
{
    LightCursor cursor = lights_for(tracer, s);
    cursor.for_highlights = true;
    return cursor;
}

/* Lambert's formula for a polygon: the vector of irradiance, scaled so that a small light facing
 * the point gives 1 / distance^2. An ellipse is an octagon of the same area. */
static vvec area_irradiance(const Light *light, vvec to_centre)
{
    static const float square[][2] = {{1, 1}, {-1, 1}, {-1, -1}, {1, -1}};
    static const float octagon[][2] = {
        {1.05391f, 0},  {0.74523f, 0.74523f},   {0, 1.05391f},  {-0.74523f, 0.74523f},
        {-1.05391f, 0}, {-0.74523f, -0.74523f}, {0, -1.05391f}, {0.74523f, -0.74523f}};
    const float(*corners)[2] = light->ellipse ? octagon : square;
    const int count = light->ellipse ? 8 : 4;
    vvec sum = {0}, previous = {0};
    for (int k = 0; k <= count; k++) {
        const float *corner = corners[k % count];
        const vec3s offset =
            glms_vec3_muladds(light->side, corner[0], glms_vec3_scale(light->up, corner[1]));
        const vvec next = unit(add(to_centre, splat3(offset)));
        const vvec normal = cross(previous, next);
        const vfloat sine = at_least(length(normal), 1e-12f);
        sum = along(sum, normal, vatan2(sine, dot(previous, next)) / sine);
        previous = next;
    }
    const float area =
        glms_vec3_norm(glms_vec3_cross(light->side, light->up)) * (light->ellipse ? GLM_PIf : 4);
    return scale(sum, (1 - 2 * one_if(dot(sum, to_centre) < 0)) / (2 * area));
}

INLINE bool has_area(const Light *light)
{
    return glms_vec3_norm2(glms_vec3_cross(light->side, light->up)) > 0;
}

static vfloat beam_spread(const Light *light, Incoming *in, vfloat facing, vfloat from_afar)
{
    const vfloat sine = length(cross(in->direction, splat3(light->axis)));
    vfloat spread = from_afar * beam_share(light, sine / facing);
    const vint near = in->distance < 30 * light->radius * glm_max(light->narrowing, 1);
    if (any(near & in->lanes & (facing > 0)) && has_area(light)) {
        const vvec irradiance = beam_irradiance(light, scale(in->direction, in->distance));
        spread = choose(near, length(irradiance), spread);
        in->direction = choose3(near & (spread > 0), unit(irradiance), in->direction);
    }
    in->fade = only(spread > 0, in->fade);
    return spread;
}

/* The cosine to a spot's axis, in a space where its cone is round. */
INLINE vfloat cosine_in_cone(const Light *light, vvec direction, vfloat facing)
{
    if (!light->stretched)
        return facing;
    return unit((vvec){dot(direction, splat3(light->side)), dot(direction, splat3(light->up)),
                       facing})
        .z;
}

/* Returns the share of the lamp's colour that arrives, and may move the direction. */
static vfloat lamp_spread(const Light *light, Incoming *in)
{
    const vfloat facing = -dot(in->direction, splat3(light->axis));
    if (light->type == LIGHT_SPOT)
        in->fade *= soft_step(cosine_in_cone(light, in->direction, facing) - light->cos_cone -
                                  light->cone_blend / 2,
                              light->cone_blend);
    if (light->type != LIGHT_AREA) {
        const vfloat distance = at_least(in->distance, glm_max(light->radius, 1e-9f));
        return (light->cone_cosine ? at_least(facing, 0) : splat(1)) / (distance * distance);
    }
    in->fade = only(facing > 0, in->fade);
    const vfloat from_afar = facing / at_least(in->distance * in->distance, 1e-18f);
    if (light->narrowing > 0)
        return beam_spread(light, in, facing, from_afar);
    /* From afar, the exact formula is all rounding error. */
    const vint near = in->distance < 30 * light->radius;
    if (!any(near & in->lanes) || !has_area(light))
        return from_afar;
    const vvec irradiance = area_irradiance(light, scale(in->direction, in->distance));
    in->direction = choose3(near, unit(irradiance), in->direction);
    return choose(near, length(irradiance), from_afar);
}

static vfloat glow_spread(const Surface *s, const Light *light, Incoming *in)
{
    const vvec irradiance =
        scale(cut_glow(s, light->clusters, light->root, &in->glow), splat(1 / light->glow_power));
    in->direction = unit(irradiance);
    return length(irradiance);
}

/* What the light's graph makes of its colour towards each lane. */
static vvec light_tint(const Light *light, const Incoming *in)
{
    const Transform *transform = light->item->transforms;
    const Instance instance = {*transform, glms_mat3_transpose(glms_mat3_inv(transform->linear))};
    const Object object = {.attributes = &light->item->attributes};
    Surface s = surface_at_end(splat3(light->position), in->direction, in->distance, in->lanes);
    s.instance = &instance;
    s.object = &object;
    if (light->type == LIGHT_AREA)
        s.geometric = s.smooth = splat3(light->axis);
    vvec tint = {0};
    run_program(light->tint, &(Call){in->lanes, .surface = &s}, &tint);
    return max3(tint, (vvec){0});
}

/* False if the light reaches no lane. */
static bool sample_light(const Surface *s, const Light *light, Incoming *in)
{
    in->light = light;
    in->lanes = s->lanes;
    in->edges.steps.count = 0;
    in->edges.anywhere = in->edges.is_flat = false;
    in->falloff = in->fade = splat(1);
    if (light->type == LIGHT_SUN) {
        in->direction = splat3(light->axis);
        in->color = splat3(s->physical ? light->color : light->band_color);
        in->distance = splat(FARTHEST);
        if (light->tint)
            in->color = mul(in->color, light_tint(light, in));
        return true;
    }
    const vvec offset = sub(splat3(light->position), s->position);
    const vfloat squared = dot(offset, offset),
                 reach = squared * (1 / (light->range * light->range));
    in->lanes &= reach < 1;
    if (!any(in->lanes))
        return false;
    in->distance = vsqrt(squared);
    in->direction = scale(offset, 1 / at_least(in->distance, 1e-18f));
    if (light->fill) {
        /* Unity's vertex lights, as OpenLit brings them to 0 at the range. */
        const vfloat q = 25 * reach;
        in->color =
            scale(splat3(light->color), saturate(saturate(0.111375f * (25 - q)) / (0.987725f + q)));
        return true;
    }
    if (light->fades)
        in->fade = saturate(1 - reach * reach);
    vfloat spread = light->type == LIGHT_GLOW ? glow_spread(s, light, in) : lamp_spread(light, in);
    in->lanes &= in->fade > 0;
    in->color = splat3(s->physical ? light->color : light->band_color);
    if (light->tint) {
        /* As with distance, what dims the lamp moves the bands. */
        const vvec tint = light_tint(light, in);
        in->color = mul(in->color, rescaled(tint));
        spread *= largest(tint);
    }
    if (s->physical)
        in->color = scale(in->color, spread);
    else
        in->falloff = saturate(spread * light->band_gain);
    return any(in->lanes);
}

/* Takes either the fill lights or the others. NULL after the last. */
INLINE const Light *next_candidate(const Tracer *tracer, const Surface *s, LightCursor *cursor,
                                   bool fill)
{
    while (cursor->next < cursor->count) {
        const size_t at = cursor->next++;
        const Light *light =
            &tracer->stage->lights.items[cursor->indices ? (size_t)cursor->indices[at] : at];
        if (light->fill == fill && light->groups & s->shader->light_groups &&
            is_linked(light->receivers, s->shader->sets) &&
            (!light->only_shines || cursor->for_highlights))
            return light;
    }
    return NULL;
}

INLINE bool next_light(const Tracer *tracer, const Surface *s, LightCursor *cursor, bool fill,
                       Incoming *in)
{
    for (const Light *light; (light = next_candidate(tracer, s, cursor, fill));)
        if (sample_light(s, light, in))
            return true;
    return false;
}

/* What multiplies a highlight. A lamp in bands gives no more than its band's colour, of which
 * `falloff` is what the model takes. */
INLINE vfloat shine_of(const Surface *s, const Light *light, vfloat falloff)
{
    const vfloat shine = splat(1 + light->extra_shine);
    const bool is_limited = light->extra_shine > 0 && !s->physical && light->type != LIGHT_SUN;
    return is_limited ? vmin(1 / falloff, shine) : shine;
}

INLINE bool is_light(const Tracer *tracer, const Incoming *in, int32_t index)
{
    return in->light - tracer->stage->lights.items == index;
}

INLINE vvec fill_light(const Tracer *tracer, const Surface *s)
{
    vvec sum = {0};
    Incoming in;
    if (tracer->stage->has_fill_lights)
        for (LightCursor cursor = lights_for(tracer, s); next_light(tracer, s, &cursor, true, &in);)
            sum = add(sum, only3(in.lanes, in.color));
    return sum;
}

/* Adds a light's share to that of the others. */
INLINE vvec combine(const Params *params, vvec others, vint lanes, vvec share)
{
    share = only3(lanes, share);
    return params->lighting_combine == COMBINE_MAX ? max3(others, share) : add(others, share);
}

#endif
