/* Eyes and brows that show through the fringe. */
#ifndef CORE_KERNEL_SHADING_THROUGH_HAIR_H
#define CORE_KERNEL_SHADING_THROUGH_HAIR_H

#include "core/kernel/shading/shade.h"
#include "core/kernel/visibility/nearest_hit.h"

/* In the head's radii. Hair further off is not its fringe. */
#define DEEPEST_FRINGE 1.0f

/* Anything solid but hair is in the way, whichever side it shows: so is the back of the head. */
static unsigned filter_under_hair(void *user, const BvhCandidates *found, unsigned lanes)
{
    const Search *search = user;
    const Stage *stage = search->tracer->stage;
    const Hits hits = hits_of(found);
    vint solid = {0};
    FOR_EACH_DISTINCT (instance, hits.instance, mask_of(lanes)) {
        const Object *object = object_of(stage, instance.value);
        const Meeting meeting = meeting_of(search->tracer, search->path, &hits,
                                           load(found->distance), instance.value, instance.lanes);
        const vint shaders = shaders_of(stage, object, &meeting.triangles);
        FOR_EACH_DISTINCT (group, shaders, instance.lanes) {
            const Shader *shader = &stage->shaders.items[group.value];
            if (shader->part != PART_HAIR && !shader->is_shell)
                solid |= group.lanes & (opacity(&meeting, shader, group.lanes) >= 0.5f);
        }
    }
    return lane_bits(solid);
}

/* It fades as the head turns side on. */
static vfloat feature_share(const Surface *feature, const Surface *hair)
{
    const Head head = head_of(feature);
    const float radius = head_radius(&head);
    const vfloat facing = dot(feature->view, splat3(glms_vec3_normalize(head.forward)));
    const vint shows = feature->lanes &
                       (feature->distance - hair->distance < DEEPEST_FRINGE * radius) &
                       (~feature->back | mask_if(feature->shader->shows_back));
    return only(shows, feature->params->face_through_hair * saturate(4 * (facing - 0.2f)));
}

OUTLINE Shade with_features(Tracer *tracer, const Surface *hair, vfloat distance, Shade shade)
{
    vint lanes = hair->lanes;
    if (head_radius(&hair->shader->head) > 0) {
        const Head head = head_of(hair);
        const vvec place = in_head(&head, hair->position);
        lanes &= (length(place) < HEAD_ROOM) & (place.z > 0);
    }
    Path path = *hair->path;
    path.near = distance;
    Search search = {tracer, &path};
    Packet packet;
    intersect(tracer, &packet, aim_path(tracer, &path, lanes, 0, &packet.rays), filter_under_hair,
              &search);
    FOR_EACH_DISTINCT (instance, packet.hits.instance, packet.hits.instance != BVH_MISS) {
        Surface s;
        surface_init(&s, tracer, &path, &packet, &instance);
        const vint shaders = shaders_of(tracer->stage, s.object, &s.triangles);
        FOR_EACH_DISTINCT (group, shaders, instance.lanes) {
            if (tracer->stage->shaders.items[group.value].part != PART_FEATURE)
                continue;
            surface_set_shader(&s, tracer, &group);
            const vfloat share = feature_share(&s, hair);
            const vint shows = s.lanes &= share > 0;
            if (!any(shows))
                continue;
            const Shade under = shade_surface(tracer, &s, splat(1));
            shade.color = choose3(shows, mix3(shade.color, under.color, share), shade.color);
            shade.tone = choose3(shows, mix3(shade.tone, under.tone, share), shade.tone);
            shade.lit = choose3(shows, mix3(shade.lit, under.lit, share), shade.lit);
        }
    }
    return shade;
}

#endif
