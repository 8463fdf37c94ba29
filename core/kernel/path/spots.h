/* A first look round, before any tile: what lies where, and how much light reaches it. */
#ifndef CORE_KERNEL_PATH_SPOTS_H
#define CORE_KERNEL_PATH_SPOTS_H

#include "core/kernel/path/block.h"

static void meter_spots(const Tracer *tracer, Surface *s, Spot *spots)
{
    vfloat sun = {0}, lamp = {0};
    Incoming in;
    s->physical = true;
    LightCursor cursor = {.count = tracer->stage->lights.count};
    while (next_light(tracer, s, &cursor, false, &in)) {
        const Light *light = in.light;
        const vfloat cosine = dot(s->smooth, in.direction);
        if (light->from_world || light - tracer->stage->lights.items == tracer->stage->key_light)
            continue;
        const vfloat seen = in.fade * full_visibility(tracer, s, &in, cosine > 0, FAR_SIDE_DARK);
        const vfloat level = only(in.lanes & (cosine > 0), largest(in.color) / light->gain);
        if (light->type == LIGHT_SUN)
            sun = vmax(only(seen > 0.5f, level), sun);
        else
            lamp = vmax(level * seen * cosine, lamp);
    }
    FOR_EACH_LANE (lane, lane_bits(s->lanes)) {
        spots[lane].sun = sun[lane];
        spots[lane].lamp = lamp[lane];
        spots[lane].is_lit_by_model = true;
    }
}

static void find_spots(const Frame *frame, Worker *worker, const vec3s *from, bool meters,
                       Spot *spots)
{
    Tracer tracer = {frame, frame->stage, worker, FOR_PROBE};
    for (int first = 0; first < SPOT_COUNT; first += LANES, spots += LANES) {
        const vint index = first + lane_numbers();
        Path path =
            camera_path(&frame->camera,
                        (to_float(index % SPOT_SIDE) + 0.5f) * ((float)frame->width / SPOT_SIDE),
                        (to_float(index / SPOT_SIDE) + 0.5f) * ((float)frame->height / SPOT_SIDE));
        if (from)
            path = (Path){splat3(*from), sphere_point(to_float(index), SPOT_COUNT),
                          .bounces = splat_int(1)};
        Packet packet;
        find_surfaces(&tracer, &path, splat_int(-1), &packet);
        memset(spots, 0, LANES * sizeof *spots);
        FOR_EACH_DISTINCT (instance, packet.hits.instance, packet.hits.instance != BVH_MISS) {
            Surface s;
            surface_init(&s, &tracer, &path, &packet, &instance);
            FOR_EACH_LANE (lane, lane_bits(instance.lanes))
                spots[lane] = (Spot){lane3(s.position, lane), lane3(s.geometric, lane),
                                     lane3(s.view, lane), s.distance[lane], .is_hit = true};
            const vint shaders = shaders_of(frame->stage, s.object, &s.triangles);
            FOR_EACH_DISTINCT (shader, shaders, instance.lanes & mask_if(meters)) {
                s.lanes = shader.lanes;
                s.shader = &frame->stage->shaders.items[shader.value];
                s.params = &s.shader->params;
                s.normal = s.smooth;
                if (!s.params->surface_unlit && !s.object->holdout)
                    meter_spots(&tracer, &s, spots);
            }
        }
    }
}

#endif
