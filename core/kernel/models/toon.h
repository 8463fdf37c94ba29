/* Stepped diffuse light, after TU Dresden's Procedural Shader Framework. */
#ifndef CORE_KERNEL_MODELS_TOON_H
#define CORE_KERNEL_MODELS_TOON_H

#include "core/kernel/models/model.h"

/* A colour's shade is a deeper form of it, a little towards purple. It is as much darker as the
 * floor would make a grey, or less so for a pale colour such as skin, which would look dirty. */
static vvec floor_for(const Surface *s)
{
    const Params *params = s->params;
    if (params->toon_floor_hue == 0)
        return splat3(params->toon_floor);
    /* What is painted white on a face, such as the tip of the nose, is still skin. */
    const vec3s bias = s->shader->part == PART_FACE ? (vec3s){{1, 0.93f, 0.87f}} : glms_vec3_one();
    const vvec color = tinted(add(s->base, grey(splat(1e-3f))), bias);
    const vfloat most = largest(color), least = vmin(color.x, vmin(color.y, color.z));
    const vvec pure = scale(sub(color, grey(least)), 1 / at_least(most - least, 1e-9f));
    const vvec deeper =
        tinted(mix3(grey(splat(1)), pure, splat(0.45f)), (vec3s){{1, 0.84f, 1.06f}});
    const float level = luminance(params->toon_floor);
    const vfloat lightness = brightness(color);
    const vvec own =
        scale(deeper, level * (1 + 0.6f * (1 - glm_min(level, 1)) * at_most(lightness, 1)) *
                          lightness / brightness(mul(color, deeper)));
    const vfloat saturation = 1 - least / most;
    return mix3(splat3(params->toon_floor), own,
                params->toon_floor_hue * smooth(saturate((saturation - 0.05f) / 0.17f)));
}

static vvec toon_level(const Surface *s, vvec floor, vfloat diffuse)
{
    const Params *params = s->params;
    if (params->toon_ramp.texture) {
        Map ramp = params->toon_ramp;
        ramp.wrap_u = INK_WRAP_CLAMP;
        return sample_texture(&ramp, &(Patch){diffuse, splat(0.5f)}, 0, s->lanes).rgb;
    }
    vvec level = floor;
    for (uint32_t i = 0; i < params->toon_steps.count; i++) {
        const Step *step = &params->toon_steps.items[i];
        const vvec color = splat3(vec3_of(step->color));
        level = step->softness > 0
                    ? mix3(level, color, soft_step(diffuse - step->threshold, step->softness))
                    : choose3(diffuse > step->threshold, color, level);
    }
    return level;
}

/* Up to this, a light gives the floor, so no shadow ray can change anything. */
INLINE float toon_floor_end(const Params *params)
{
    float end = params->toon_ramp.texture ? 0 : 1;
    for (uint32_t i = 0; i < params->toon_steps.count; i++) {
        const Step *step = &params->toon_steps.items[i];
        end = glm_min(end, step->threshold - step->softness / 2);
    }
    return glm_max(end, 0);
}

/* Most of a room's lamps are too far off to raise a band, and no brighter than others. */
INLINE bool toon_can_skip(const Surface *s, const Light *light, float floor_end, vvec brightest)
{
    if (light->type == LIGHT_SUN || light->tint || light->narrowing > 0 ||
        s->params->lighting_falloff != FALLOFF_BANDS)
        return false;
    const vvec offset = sub(splat3(light->position), s->position);
    const vvec color = splat3(light->band_color);
    /* The nearest part of an area light is within its radius of the centre. */
    const vfloat nearest = dot(offset, offset) * 0.8f - 4 * light->radius * light->radius;
    return !any(s->lanes & ((nearest * floor_end < light->band_gain) | (color.x > brightest.x) |
                            (color.y > brightest.y) | (color.z > brightest.z)));
}

static Shade shade_toon(const Tracer *tracer, const Surface *s)
{
    const Params *params = s->params;
    const float floor_end = toon_floor_end(params);
    const vvec lowest = floor_for(s), floor = toon_level(s, lowest, splat(0));
    /* The floor counts once, under the brightest light that reaches the point. */
    vvec raised = {0}, brightest = {0}, hue = {0};
    vfloat strongest = {0};
    LightCursor cursor = lights_for(tracer, s);
    for (const Light *light; (light = next_candidate(tracer, s, &cursor, false));) {
        Incoming in;
        if (toon_can_skip(s, light, floor_end, brightest) || !sample_light(s, light, &in))
            continue;
        /* One coloured bulb would tint all the shade in the scene. */
        const vvec on_floor = light->clusters ? grey(largest(in.color)) : in.color;
        brightest = max3(brightest, only3(in.lanes, on_floor));
        vfloat diffuse = in.fade * in.falloff * at_least(band_cosine(tracer, s, in.direction), 0);
        const vint above_floor = in.lanes & (diffuse > floor_end);
        if (!any(above_floor))
            continue;
        in.edges =
            (BandEdges){diffuse * (1 - params->shadow_strength), diffuse * params->shadow_strength,
                        params->toon_steps, params->toon_ramp.texture, !params->toon_ramp.texture};
        diffuse *= visibility(tracer, s, &in, above_floor, far_side_unless(s, false));
        /* Only the strongest light takes the floor's tint away. If each did, overlapping bands
         * would turn the opposite colour. */
        const vvec level = toon_level(s, lowest, diffuse),
                   change = mul(sub(level, floor), in.color);
        const vvec added = scale(mul(level, in.color), saturate(1 - mean(floor) / mean(level)));
        const vfloat strength = only(in.lanes, largest(abs3(change)));
        raised = combine(params, raised, in.lanes, added);
        hue = choose3(strength > strongest, sub(change, added), hue);
        strongest = vmax(strength, strongest);
    }
    const vvec ambient = add(flat_ambient(tracer, s), fill_light(tracer, s));
    vvec light = add(add(ambient, mul(floor, brightest)), add(raised, hue));
    vvec lit = add(ambient, mul(toon_level(s, lowest, splat(1)), brightest));
    if (params->toon_limit > 0) {
        /* All bands dim alike; then what several lights still add is held at the limit. */
        const vfloat gain = params->toon_limit / at_least(largest(lit), params->toon_limit);
        light = scale(light, vmin(gain, params->toon_limit / at_least(largest(light), 1e-9f)));
        lit = scale(lit, gain);
    }
    return shade_plus(shade_of(mul(s->base, light), mul(s->base, lit)),
                      splat3(params->toon_ambient));
}

#endif
