/* Light from the world and from probes, and the background. */
#ifndef CORE_KERNEL_LIGHT_AMBIENT_H
#define CORE_KERNEL_LIGHT_AMBIENT_H

#include "core/kernel/surface/surface.h"

/* The probes near the object, weighted by nearness, give way to the world where they fade out. */
static Harmonics surroundings(const Tracer *tracer, const Surface *s)
{
    const Stage *stage = tracer->stage;
    const size_t count = tracer->purpose == FOR_PROBE ? 0 : stage->probes.count;
    const vec3s centre = box_centre(s->instance->bounds);
    Harmonics light = stage->world.diffused, probed = {0};
    float total = 0, presence = 0;
    for (size_t i = 0; i < count; i++) {
        const Probe *probe = &stage->probes.items[i];
        const float distance = glms_vec3_distance(centre, probe->position);
        const float fade = probe->range > 0 ? glm_clamp_zo(2 - 2 * distance / probe->range) : 1;
        const float weight = fade / glm_max(distance * distance, 1e-12f);
        for (int k = 0; k < HARMONIC_COUNT; k++)
            probed.c[k] = glms_vec3_muladds(probe->light.c[k], weight, probed.c[k]);
        total += weight;
        presence = glm_max(presence, fade);
    }
    for (int k = 0; total > 0 && k < HARMONIC_COUNT; k++)
        light.c[k] = glms_vec3_lerp(light.c[k], glms_vec3_divs(probed.c[k], total), presence);
    light.c[0] =
        glms_vec3_add(light.c[0], glms_vec3_add(stage->world.ambient, s->params->lighting_ambient));
    return light;
}

/* One colour from all round, which keeps bands flat. */
INLINE vvec flat_ambient(const Tracer *tracer, const Surface *s)
{
    return splat3(surroundings(tracer, s).c[0]);
}

/* What a white matte surface shows. The normal has Y up. */
INLINE vvec irradiance(const Harmonics *light, vvec n)
{
    const vfloat basis[HARMONIC_COUNT] = {splat(1),
                                          n.y,
                                          n.z,
                                          n.x,
                                          n.x * n.y,
                                          n.y * n.z,
                                          3 * n.z * n.z - 1,
                                          n.x * n.z,
                                          n.x * n.x - n.y * n.y};
    vvec sum = {0};
    for (int k = 0; k < HARMONIC_COUNT; k++)
        sum = along(sum, splat3(light->c[k]), basis[k]);
    return sum;
}

static vvec background(const Tracer *tracer, const Path *path, vint lanes)
{
    const World *world = &tracer->stage->world;
    const Params *params = &tracer->stage->params;
    if (tracer->purpose == FOR_PROBE && world->has_sun)
        return max3(irradiance(&world->diffused, y_up(unit(path->direction), world->z_up)),
                    (vvec){0});
    if (world->show_paper && tracer->purpose != FOR_PROBE)
        return splat3(params->film_paper);
    const vec3s color =
        glms_vec3_scale(world->color, tracer->purpose == FOR_PROBE ? params->world_light : 1);
    if (!params->world_image.texture)
        return splat3(color);
    const vvec d = y_up(path->direction, world->z_up);
    const float pixel = tracer->purpose == FOR_PROBE        ? 0.4f
                        : tracer->frame->camera.perspective ? tracer->frame->camera.pixel_size
                                                            : 0;
    const Patch at = {.u = 0.5f + params->world_rotation / 360 + vatan2(d.z, d.x) / (2 * GLM_PIf),
                      .v = 0.5f + vatan2(d.y, vsqrt(d.x * d.x + d.z * d.z)) / GLM_PIf,
                      .dv_dy = splat(pixel / GLM_PIf)};
    Map map = params->world_image;
    map.wrap_u = INK_WRAP_REPEAT;
    map.wrap_v = INK_WRAP_CLAMP;
    return tinted(sample_texture(&map, &at, 1 / (float)tracer->frame->side, lanes).rgb, color);
}

#endif
