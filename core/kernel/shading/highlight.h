/* Flat highlights, as they are drawn: a spot on paint, eyes and metal, and a band across hair.
 * They pass over normal maps, which would fray them. */
#ifndef CORE_KERNEL_SHADING_HIGHLIGHT_H
#define CORE_KERNEL_SHADING_HIGHLIGHT_H

#include "core/kernel/models/model.h"

#define HORIZON_DEPTH 0.4f /* a sine */

enum { LOCKS_OF_HAIR = 44 }; /* round the head, for the band's teeth */

INLINE bool has_hair_band(const Surface *s)
{
    return s->params->hair_band > 0 && s->shader->part == PART_HAIR;
}

INLINE bool takes_highlights(const Surface *s)
{
    const Params *params = s->params;
    return ((params->highlight_strength > 0 && any(s->lanes & s->curved)) || has_hair_band(s)) &&
           !params->surface_unlit &&
           (params->surface_model == MODEL_TOON || params->surface_model == MODEL_HALFTONE);
}

typedef struct Gloss {
    vfloat roughness;
    vint lanes, is_metal;
} Gloss;

/* A flat face has none: it would flash as a whole. */
static Gloss gloss_of(const Surface *s, vint lanes)
{
    const Params *params = s->params;
    Gloss gloss = {.lanes = lanes & s->curved};
    if (!any(gloss.lanes))
        return gloss;
    const float most = params->highlight_max_roughness;
    gloss.roughness =
        share_from(s, FEED_ROUGHNESS, params->pbr_roughness, &params->pbr_roughness_map);
    gloss.is_metal =
        share_from(s, FEED_METALLIC, params->pbr_metallic, &params->pbr_metallic_map) > 0.5f;
    gloss.lanes &= gloss.roughness <= choose(gloss.is_metal, splat((1 + most) / 2), splat(most));
    return gloss;
}

static vint in_spot(const Surface *s, vvec halfway, vint lanes)
{
    const float size = s->params->highlight_size;
    const vfloat cosine = dot(s->smooth, halfway);
    const float widest = 0.75f * size;
    const Gloss gloss = gloss_of(s, lanes & (cosine > 1 - widest * widest / 2));
    if (!any(gloss.lanes))
        return gloss.lanes;
    const vfloat angle =
        size * (0.1f + 0.4f * gloss.roughness) * (1 + 0.5f * one_if(gloss.is_metal));
    return gloss.lanes & (cosine > vcos(at_most(angle, GLM_PI_2f)));
}

/* Metal is drawn with a dark streak where it mirrors the ground just under the horizon. */
static Shade with_horizon(const Tracer *tracer, const Surface *s, Shade shade)
{
    const vfloat rise = -y_up(reflected(s->view, s->smooth), tracer->stage->world.z_up).y;
    const Gloss gloss = gloss_of(s, s->lanes & (rise < 0) & (rise > -HORIZON_DEPTH));
    const vfloat gain = 1 - only(gloss.lanes & gloss.is_metal, splat(s->params->highlight_horizon));
    return (Shade){scale(shade.color, gain), scale(shade.tone, gain), shade.lit};
}

INLINE vfloat lock_noise(vfloat lock)
{
    return vfract(lock * lock * 0.618034f + lock * 0.318f);
}

/* A ring round the head's axis, which rises with the light and tapers away from it. */
static vint in_hair_band(const Tracer *tracer, const Surface *s, vvec halfway)
{
    const bool has_head = head_radius(&s->shader->head) > 0;
    const bool z_up = tracer->stage->world.z_up;
    const Head upright = {.left = {{1, 0, 0}},
                          from_y_up((vec3s){{0, 1, 0}}, z_up),
                          from_y_up((vec3s){{0, 0, 1}}, z_up)};
    const Head head = has_head ? head_of(s) : upright;
    const vvec place = in_head(&head, has_head ? s->position : s->smooth), way = unit(place);
    const vvec towards = unit(in_head(&head, add(halfway, splat3(head.centre))));
    const vfloat turn = (way.x * towards.x + way.z * towards.z) /
                        at_least(vsqrt((1 - way.y * way.y) * (1 - towards.y * towards.y)), 1e-6f);
    const vfloat around = (vatan2(way.x, way.z) / (2 * GLM_PIf) + 0.5f) * LOCKS_OF_HAIR;
    const vfloat lock = vfloor(around), tooth = 1 - 2 * vabs(around - lock - 0.5f);
    const vfloat reach = s->params->hair_band_width * vsqrt(saturate((turn - 0.55f) / 0.45f));
    const vfloat above = way.y - (0.45f + 0.3f * towards.y);
    return s->lanes & (length(place) < 2.2f) &
           (dot(s->smooth, transformed(&(mat3s){.col = {head.left, head.up, head.forward}}, way)) >
            0) &
           (above < reach * (0.15f + 0.6f * tooth * lock_noise(lock + 7))) &
           (above > -reach * (0.15f + 1.1f * tooth * lock_noise(lock)));
}

static Shade with_highlights(const Tracer *tracer, const Surface *s, Shade shade)
{
    const Params *params = s->params;
    if (params->highlight_horizon > 0 &&
        (params->pbr_metallic > 0.5f || is_fed(&s->fed, FEED_METALLIC)))
        shade = with_horizon(tracer, s, shade);
    const int32_t index = s->shader->main_light;
    Incoming in;
    if (index < 0 || !sample_light(s, &tracer->stage->lights.items[index], &in) ||
        in.light->extra_shine <= -1)
        return shade;
    const vvec halfway = unit(add(in.direction, s->view));
    vint lanes =
        in.lanes & (in.fade * in.falloff > 0.25f) & (band_cosine(tracer, s, in.direction) > 0.3f);
    if (has_hair_band(s))
        lanes &= in_hair_band(tracer, s, halfway);
    else if (s->shader->part != PART_FACE)
        lanes = in_spot(s, halfway, lanes);
    else
        return shade;
    if (!any(lanes))
        return shade;
    in.edges = edge_at_half();
    lanes &= visibility(tracer, s, &in, lanes, FAR_SIDE_DARK) > 0.5f;
    const vvec hue = scale(add(s->base, grey(splat(1e-4f))), 1 / (largest(s->base) + 1e-4f));
    const vvec color = scale(
        tinted(mix3(grey(splat(1)), hue, splat(params->highlight_tint)), params->highlight_color),
        at_most(largest(in.color), 1));
    const vfloat share =
        only(lanes, splat(has_hair_band(s) ? params->hair_band : params->highlight_strength));
    shade.color = mix3(shade.color, max3(color, shade.color), share);
    shade.tone = mix3(shade.tone, max3(color, shade.tone), share);
    shade.lit = mix3(shade.lit, max3(color, shade.lit), share);
    return shade;
}

#endif
