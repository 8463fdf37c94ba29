/* Flat highlights, as they are drawn: a spot on paint, eyes and metal, and a band across hair. */
#ifndef CORE_KERNEL_SHADING_HIGHLIGHT_H
#define CORE_KERNEL_SHADING_HIGHLIGHT_H

#include "core/kernel/models/model.h"

enum { LOCKS_OF_HAIR = 44 }; /* round the head, for the band's teeth */

INLINE bool has_hair_band(const Surface *s)
{
    return s->params->hair_band > 0 && s->shader->part == PART_HAIR;
}

INLINE bool takes_highlights(const Surface *s)
{
    const Params *params = s->params;
    return (params->highlight_strength > 0 || has_hair_band(s)) && !params->surface_unlit &&
           (params->surface_model == MODEL_TOON || params->surface_model == MODEL_HALFTONE);
}

/* A flat face has none: it would flash as a whole. */
static vint in_spot(const Surface *s, vvec halfway)
{
    const Params *params = s->params;
    const vfloat cosine = dot(s->normal, halfway);
    const vint lanes =
        s->lanes & s->curved & (cosine > cosf(glm_min(0.75f * params->highlight_size, GLM_PI_2f)));
    if (!any(lanes))
        return lanes;
    const vfloat roughness =
        share_from(s, FEED_ROUGHNESS, params->pbr_roughness, &params->pbr_roughness_map);
    const vint is_metal =
        share_from(s, FEED_METALLIC, params->pbr_metallic, &params->pbr_metallic_map) > 0.5f;
    const float most = params->highlight_max_roughness;
    const vfloat angle =
        params->highlight_size * (0.1f + 0.4f * roughness) * (1 + 0.5f * one_if(is_metal));
    return lanes & (roughness <= choose(is_metal, splat((1 + most) / 2), splat(most))) &
           (cosine > vcos(at_most(angle, GLM_PI_2f)));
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
        lanes &= in_spot(s, halfway);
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
