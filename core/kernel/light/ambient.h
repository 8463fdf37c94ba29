/* Light from the world and from probes, and the background. */
#ifndef CORE_KERNEL_LIGHT_AMBIENT_H
#define CORE_KERNEL_LIGHT_AMBIENT_H

#include "core/kernel/nodes/run.h"

/* What the settings add to the world's light. */
INLINE vec3s added_ambient(const Stage *stage, const Surface *s)
{
    return glms_vec3_add(stage->world.ambient, s->params->lighting_ambient);
}

/* The probes near the object, weighted by nearness, give way to the world where they fade out. */
static Harmonics surroundings_under(const Tracer *tracer, const Surface *s, const Harmonics *world)
{
    const Stage *stage = tracer->stage;
    const size_t count = tracer->purpose == FOR_PROBE ? 0 : stage->probes.count;
    const vec3s centre = box_centre(s->instance->bounds);
    Harmonics light = *world, probed = {0};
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
    light.c[0] = glms_vec3_add(light.c[0], added_ambient(stage, s));
    return light;
}

INLINE Harmonics surroundings(const Tracer *tracer, const Surface *s)
{
    return surroundings_under(tracer, s, &tracer->stage->world.diffused);
}

/* Whether highlights need the world's glossy harmonics, rather than the others. */
INLINE bool world_shines_apart(const Stage *stage)
{
    return stage->params.world_diffuse != stage->params.world_reflected;
}

/* Where the sky is shut out, what is left of `light` is what the settings add. */
INLINE vvec unless_sheltered(const Tracer *tracer, const Surface *s, vvec light)
{
    if (!any(s->sheltered) || tracer->stage->probes.count)
        return light;
    return choose3(s->sheltered, splat3(added_ambient(tracer->stage, s)), light);
}

/* One colour from all round, which keeps bands flat. */
INLINE vvec flat_ambient(const Tracer *tracer, const Surface *s)
{
    const Stage *stage = tracer->stage;
    const vec3s light = stage->probes.count
                            ? surroundings(tracer, s).c[0]
                            : glms_vec3_add(stage->world.diffused.c[0], added_ambient(stage, s));
    return unless_sheltered(tracer, s, splat3(light));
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

/* `angle` is the width of the cone to average over, in radians. */
static vvec read_panorama(const World *world, vvec direction, vfloat angle, float spacing,
                          vint lanes)
{
    const vvec d = y_up(direction, world->z_up);
    const Patch at = {.u = 0.5f + world->rotation / 360 + vatan2(d.z, d.x) / (2 * GLM_PIf),
                      .v = 0.5f + vatan2(d.y, vsqrt(d.x * d.x + d.z * d.z)) / GLM_PIf,
                      .dv_dy = angle / GLM_PIf};
    return sample_texture(&world->panorama, &at, spacing, lanes).rgb;
}

/* The light that the world sheds from a direction, which the camera need not see. */
static vvec world_light(const Stage *stage, vvec direction, vfloat angle, vint lanes)
{
    const World *world = &stage->world;
    return world->panorama.texture
               ? tinted(read_panorama(world, direction, angle, 1, lanes), world->light_color)
               : splat3(world->light_color);
}

static vvec run_background(const Tracer *tracer, const Path *path, vint lanes)
{
    const vvec direction = unit(path->direction);
    Surface s = surface_at_end(direction, direction, splat(FARTHEST), lanes);
    s.path = path;
    s.spacing = 1 / (float)tracer->frame->side;
    if (tracer->frame->camera.perspective) {
        s.dp_dx = scale(path->right, 1 / length(path->direction));
        s.dp_dy = scale(path->down, 1 / length(path->direction));
    }
    vvec color = {0};
    run_program(tracer->stage->world.background,
                &(Call){lanes, .surface = &s, .frame = tracer->frame}, &color);
    return max3(color, (vvec){0});
}

INLINE bool has_plain_background(const Stage *stage)
{
    return stage->world.show_paper ||
           !(stage->world.background || stage->params.world_image.texture);
}

static vvec background(const Tracer *tracer, const Path *path, vint lanes)
{
    const World *world = &tracer->stage->world;
    const Camera *camera = &tracer->frame->camera;
    const float spacing = 1 / (float)tracer->frame->side;
    if (tracer->purpose == FOR_PROBE && world->has_sun)
        return max3(irradiance(&world->diffused, y_up(unit(path->direction), world->z_up)),
                    (vvec){0});
    if (tracer->purpose == FOR_PROBE)
        return world_light(tracer->stage, path->direction, splat(0.4f * spacing), lanes);
    if (world->show_paper)
        return splat3(tracer->stage->params.film_paper);
    if (world->background)
        return tinted(run_background(tracer, path, lanes), world->color);
    if (!tracer->stage->params.world_image.texture)
        return splat3(world->color);
    const vfloat pixel = splat(camera->perspective ? camera->pixel_size : 0);
    return tinted(read_panorama(world, path->direction, pixel, spacing, lanes), world->color);
}

#endif
