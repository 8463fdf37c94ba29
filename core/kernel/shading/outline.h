/* The colour of hulls. MToon's takes on the light of the point that it was pushed out from. */
#ifndef CORE_KERNEL_SHADING_OUTLINE_H
#define CORE_KERNEL_SHADING_OUTLINE_H

#include "core/kernel/shading/shade.h"
#include "core/kernel/visibility/nearest_hit.h"

/* What the mesh shows on its front, which is turned away from the eye, under some hits on a hull.
 */
OUTLINE vvec light_under_hull(Tracer *tracer, const Path *path, Packet packet,
                              const Group *instance, const Group *shader)
{
    const Instance *placed = &tracer->stage->instances.items[instance->value];
    const Mesh *mesh = object_of(tracer->stage, instance->value)->mesh;
    const Triangles triangles = triangles_of(mesh, &packet.hits, shader->lanes);
    const Corners corners = corners_of(&triangles, &mesh->points, 3);
    const vvec first = corner_vector(&corners, 0);
    packet.hits.normal = cross(rescaled(sub(corner_vector(&corners, 1), first)),
                               rescaled(sub(corner_vector(&corners, 2), first)));
    /* A ray of no length, which meets the point head on. */
    Path onto = *path;
    onto.depth += only(shader->lanes, packet.rays.far);
    onto.origin = add(splat3(placed->to_world.translation),
                      transformed(&placed->to_world.linear, interpolate3(&triangles, &corners)));
    onto.direction =
        scale(unit(transformed(&placed->normal_to_world, rescaled(packet.hits.normal))), splat(-1));
    packet.rays.far = splat(0);
    Surface s;
    surface_init(&s, tracer, &onto, &packet, &(Group){shader->lanes, .value = instance->value});
    surface_set_shader(&s, tracer, shader);
    s.view = scale(unit(path->direction), splat(-1));
    if (s.params->surface_unlit)
        return s.base;
    if (s.params->mtoon_version == MTOON_VRM0)
        return mtoon_light(tracer, &s).shade.color;
    return add(shade_mtoon(tracer, &s).color, emission(&s, NULL));
}

static vvec hull_color(Tracer *tracer, const Path *path, const Packet *packet,
                       const Group *instance, const Group *group)
{
    const Shader *shader = &tracer->stage->shaders.items[group->value];
    const Params *params = &shader->params;
    if (!shader->has_mtoon_outline)
        return splat3(params->hull_color);
    if (params->print_screen == PRINT_MONO || params->print_one_bit)
        return splat3(params->print_one_bit ? glms_vec3_zero() : params->print_ink);
    const vec3s color = params->mtoon_outline_color;
    if (params->mtoon_outline_mix == 0 || glms_vec3_max(color) == 0 || tracer->purpose == FOR_DATA)
        return splat3(color);
    const vvec light = clamp3(light_under_hull(tracer, path, *packet, instance, group), 0, 1e6f);
    return tinted(mix3(grey(splat(1)), light, splat(params->mtoon_outline_mix)), color);
}

typedef struct HullHits {
    vvec color;
    vfloat depth;
    vint lanes;
} HullHits;

/* The hulls in front of the surfaces that `found` has. */
static HullHits see_hulls(Tracer *tracer, const Path *path, vint active, const Packet *found)
{
    const Stage *stage = tracer->stage;
    Packet packet;
    find_hulls(tracer, path, active, found, &packet);
    HullHits hulls = {.lanes = packet.hits.instance != BVH_MISS};
    const vint instances = packet.hits.instance - (int32_t)stage->instances.count;
    FOR_EACH_DISTINCT (instance, instances, hulls.lanes) {
        const Instance *placed = &stage->instances.items[instance.value];
        const Object *object = object_of(stage, instance.value);
        Triangles triangles = triangles_of(object->mesh, &packet.hits, instance.lanes);
        const vfloat distance = settle_hit(placed, placed->hull->points, &packet.hits, path,
                                           packet.rays.far, &triangles);
        packet.rays.far = choose(instance.lanes, distance, packet.rays.far);
        packet.hits.u = choose(instance.lanes, triangles.u, packet.hits.u);
        packet.hits.v = choose(instance.lanes, triangles.v, packet.hits.v);
        hulls.depth = choose(instance.lanes, path->depth + distance, hulls.depth);
        const vint shaders = shaders_of(stage, object, &triangles);
        FOR_EACH_DISTINCT (group, shaders, instance.lanes)
            hulls.color = choose3(group.lanes, hull_color(tracer, path, &packet, &instance, &group),
                                  hulls.color);
    }
    return hulls;
}

#endif
