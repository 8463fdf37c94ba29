/* A lit colour and a shade colour, after VRM's MToon in its versions 1.0 and 0.x. */
#ifndef CORE_KERNEL_MODELS_MTOON_H
#define CORE_KERNEL_MODELS_MTOON_H

#include "core/kernel/models/matcap.h"

/* Below this N.L, shadow rays begin to stand off the surface: by this share of their object's
 * radius at the terminator. */
#define LOW_LIGHT 0.5f
#define STANDOFF 0.02f

/* What moves the edge of the shade. */
typedef struct MToonEdge {
    vfloat start, width; /* of the ramp from shade to lit, in N.L */
    vfloat grade, receive;
} MToonEdge;

typedef struct MToonLight {
    Shade shade; /* without the rim */
    vvec on_rim;
} MToonLight;

static MToonEdge mtoon_edge(const Surface *s)
{
    const Params *params = s->params;
    const float toony = params->mtoon_toony;
    if (params->mtoon_version == MTOON_VRM0) {
        const vfloat painted = number_from(s, 1, &params->mtoon_grade_map);
        return (MToonEdge){splat(params->mtoon_shift),
                           splat((1 - params->mtoon_shift) * (1 - toony)),
                           1 - params->mtoon_grade * (1 - painted),
                           number_from(s, params->mtoon_receive, &params->mtoon_receive_map)};
    }
    vfloat shift = splat(params->mtoon_shift);
    if (params->mtoon_shift_map.texture)
        shift += number_from(s, params->mtoon_shift_scale, &params->mtoon_shift_map);
    return (MToonEdge){toony - 1 - shift, splat(2 * (1 - toony)), splat(1)};
}

/* 1 for the lit colour and 0 for the shade. */
INLINE vfloat mtoon_ramp(const MToonEdge *edge, vfloat cosine, vfloat darkening)
{
    return saturate(((cosine + 1) * darkening * edge->grade - 1 - edge->start) /
                    at_least(edge->width, 1e-5f));
}

/* The ramp can be fully lit at the terminator and beyond, where a curved mesh's shadows on itself
 * are all shreds and slivers. There its rays start from a point that stands off it, far enough to
 * see the light round a ball of its size. Other objects' shadows stay where they are. */
static vfloat mtoon_visibility(const Tracer *tracer, const Surface *s, const Incoming *in,
                               vint lanes)
{
    const vfloat cosine = dot(s->smooth, in->direction);
    const vint low =
        lanes & in->lanes & (cosine < only(s->curved, splat(LOW_LIGHT))) & ~(s->face_share > 0.5f);
    if (!any(low) || s->params->face_map.texture)
        return visibility(tracer, s, in, lanes, FAR_SIDE_LIT);
    /* Rays from the far side step over their own object. */
    Surface moved = *s;
    moved.smooth = choose3(low, scale(in->direction, splat(-1)), s->smooth);
    const vfloat passed = full_visibility(tracer, &moved, in, lanes, FAR_SIDE_LIT);

    const vfloat behind = clamp(cosine, -0.99f, 0), lowness = saturate(1 - cosine / LOW_LIGHT);
    const vfloat radii = 1 / vsqrt(1 - behind * behind) - 1 + STANDOFF * lowness * lowness;
    moved.position =
        along(s->position, s->smooth, only(s->curved, radii * (box_size(s->instance->bounds) / 2)));
    const Light direct = {
        .type = LIGHT_SUN, .shadows = in->light->shadows, .blockers = in->light->blockers};
    Incoming ray;
    sample_light(s, &direct, &ray);
    /* A flat face that is turned away looks along itself instead. */
    moved.smooth = ray.direction =
        choose3(s->curved, in->direction, unit(along(in->direction, s->smooth, 0.02f - cosine)));
    ray.distance =
        vmin(in->distance, 1.01f * leave_box(&s->instance->bounds, moved.position, ray.direction));
    return weakened(
        s, vmin(passed, full_visibility(tracer, &moved, &ray, low & (passed > 0), FAR_SIDE_LIT)));
}

/* The main light's cast shadows take the shade colour. */
static vfloat mtoon_main_ramp(const Tracer *tracer, const Surface *s, const MToonEdge *edge,
                              Incoming *in, vfloat cosine)
{
    const vfloat open = mtoon_ramp(edge, cosine, splat(1));
    const bool is_old = s->params->mtoon_version == MTOON_VRM0;
    in->edges.anywhere = is_old;
    const vfloat seen = mtoon_visibility(tracer, s, in, open > 0);
    return is_old ? mtoon_ramp(edge, cosine, seen * mix(splat(1), seen, edge->receive))
                  : open * seen;
}

INLINE vvec mtoon_whitened(const Params *params, vvec light)
{
    return params->mtoon_version == MTOON_VRM0
               ? mix3(light, grey(largest(light)), splat(params->mtoon_whiten))
               : light;
}

/* The built-in key light is made for bands that limit it, and would burn the lit colour out. */
INLINE float mtoon_key_gain(const Stage *stage, const Shader *shader)
{
    const float limit = shader->params.mtoon_limit;
    if (limit == 0 || stage->key_light < 0 || shader->main_light != stage->key_light)
        return 1;
    const vec3s key = stage->lights.items[stage->key_light].color;
    return limit / glm_max(glms_vec3_max(glms_vec3_add(key, stage->world.ambient)), limit);
}

static MToonLight mtoon_light(const Tracer *tracer, const Surface *s)
{
    const Params *params = s->params;
    const bool is_old = params->mtoon_version == MTOON_VRM0;
    const vfloat gain = splat(mtoon_key_gain(tracer->stage, s->shader));
    const MToonEdge edge = mtoon_edge(s);
    vvec shade = color_from(s, params->mtoon_shade_color, &params->mtoon_shade_map);
    if (params->mtoon_base_in_shade)
        shade = mul(shade, s->base);

    vvec main = {0}, main_light = {0}, further = {0}, further_light = {0};
    Incoming in;
    for (LightCursor cursor = lights_for(tracer, s); next_light(tracer, s, &cursor, false, &in);) {
        const vfloat cosine = band_cosine(tracer, s, in.direction);
        const vvec light = scale(mtoon_whitened(params, in.color), in.fade * in.falloff);
        if (is_light(tracer, &in, s->shader->main_light)) {
            main_light = only3(in.lanes, scale(light, gain));
            main = mul(mix3(shade, s->base, mtoon_main_ramp(tracer, s, &edge, &in, cosine)),
                       main_light);
            continue;
        }
        const vfloat wrap = 0.5f * (1 + at_most(cosine, 0));
        const vvec arriving = scale(light, wrap * mtoon_visibility(tracer, s, &in, wrap > 0));
        further = combine(params, further, in.lanes,
                          mul(mix3(shade, s->base, mtoon_ramp(&edge, cosine, splat(1))), arriving));
        further_light = combine(params, further_light, in.lanes, arriving);
    }

    const Harmonics around = surroundings(tracer, s);
    const vvec up = {splat(0), splat(1), splat(0)}, down = {splat(0), splat(-1), splat(0)};
    const vvec even = scale(add(irradiance(&around, up), irradiance(&around, down)), splat(0.5f));
    const vvec facing = irradiance(&around, y_up(s->normal, tracer->stage->world.z_up));
    const vvec fill = fill_light(tracer, s), none = {0};
    const vvec equalized = max3(mix3(facing, even, splat(params->mtoon_equalization)), none);
    const vvec ambient =
        mtoon_whitened(params, along(fill, unless_sheltered(tracer, s, equalized), gain));

    vvec color = add(main, mul(s->base, ambient)), lit = mul(s->base, add(main_light, ambient));
    if (is_old) {
        color = min3(color, s->base);
        lit = min3(lit, s->base);
    }
    const vvec all_round =
        is_old ? ambient : along(fill, unless_sheltered(tracer, s, max3(facing, none)), gain);
    const vvec indirect = mul(s->base, ambient);
    color = params->lighting_combine == COMBINE_MAX ? max3(color, add(further, indirect))
                                                    : add(color, further);
    return (MToonLight){shade_of(color, add(lit, mul(s->base, further_light))),
                        add(add(main_light, further_light), all_round)};
}

static Shade shade_mtoon(const Tracer *tracer, const Surface *s)
{
    const Params *params = s->params;
    const MToonLight light = mtoon_light(tracer, s);
    vvec rim = {0};
    if (glms_vec3_max(params->mtoon_rim_color) > 0) {
        const vfloat grazing = saturate(1 - dot(s->normal, s->view) + params->mtoon_rim_lift);
        rim = scale(color_from(s, params->mtoon_rim_color, &params->mtoon_rim_map),
                    vpower(grazing, splat(glm_max(params->mtoon_rim_power, 1e-5f))));
    }
    if (params->matcap_map.texture && model_adds_matcap(params)) {
        const vvec up = splat3(from_y_up((vec3s){{0, 1, 0}}, tracer->stage->world.z_up));
        rim = add(rim, mul(matcap_towards(s, up, 0.495f), matcap_mask(s)));
    }
    return shade_plus(light.shade,
                      mul(rim, mix3(grey(splat(1)), light.on_rim, splat(params->mtoon_rim_mix))));
}

#endif
