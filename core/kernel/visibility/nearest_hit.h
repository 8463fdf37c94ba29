/* Finds what a ray meets next, looking through cut-outs and culled faces. */
#ifndef CORE_KERNEL_VISIBILITY_NEAREST_HIT_H
#define CORE_KERNEL_VISIBILITY_NEAREST_HIT_H

#include "core/kernel/visibility/opacity.h"

typedef struct Search {
    const Tracer *tracer;
    const Path *path;
    vfloat surface_depth; /* when looking for hulls */
    vfloat first_gap;     /* the distance to the nearest hit that was not real */
} Search;

/* For hits on an instance that is traced as one, as every hull is. */
INLINE vint instance_faces_away(const Instance *instance, const Hits *hits, vvec direction)
{
    return dot(transformed(&instance->normal_to_world, hits->normal), direction) > 0;
}

INLINE vint faces_away(const Stage *stage, int32_t index, const Hits *hits, vvec direction)
{
    const Instance *instance = &stage->instances.items[index];
    if (instance->tree == TREE_OF_INSTANCES)
        return instance_faces_away(instance, hits, direction);
    const vfloat along_normal = dot(hits->normal, direction);
    return instance->is_mirrored ? along_normal < 0 : along_normal > 0;
}

/* Of sheets in one place, the lowest rank lies on top: what can be seen through at that point, then
 * what is blended, then the later material. */
enum { RANK_CUT_OUT = 1 << 28, RANK_COVERING = 1 << 29, UNDERMOST = 1 << 30 };

/* Those of a shader's lanes where its surface is there, and has not been passed. */
INLINE vint real_lanes(const Search *search, const Meeting *meeting, const Group *group, vint *rank)
{
    const Stage *stage = search->tracer->stage;
    const Path *path = search->path;
    const Shader *shader = &stage->shaders.items[group->value];
    const Params *params = &shader->params;
    const bool is_blended = params->surface_alpha_mode == ALPHA_BLEND;
    const bool is_clear = is_blended || (shader->is_sheet && params->surface_refract > 0);
    const vint beyond = meeting->distance >= path->behind;
    vint real = group->lanes;
    *rank = splat_int(UNDERMOST);
    if (shader->culls_back_faces)
        real &= ~faces_away(stage, meeting->instance, meeting->hits, path->direction);
    if (shader->culls_front_faces)
        real &= faces_away(stage, meeting->instance, meeting->hits, path->direction);
    if (is_clear)
        real &= beyond | (mask_if(shader->is_sheet) & (path->passed != UNDERMOST));
    if (!any(real))
        return real;
    const vfloat alpha = opacity(meeting, shader, real);
    const vint covers = (alpha > 0.999f) & mask_if(params->surface_refract == 0);
    *rank = (covers & RANK_COVERING) + (is_clear ? 0 : RANK_CUT_OUT) +
            (RANK_CUT_OUT - 1 - group->value);
    return real & (alpha > 0) & (beyond | mask_if(!is_clear) | (*rank > path->passed));
}

INLINE vint real_surfaces(const Search *search, const Hits *hits, vfloat distance, vint lanes)
{
    const Stage *stage = search->tracer->stage;
    FOR_EACH_DISTINCT (instance, hits->instance, lanes) {
        const Object *object = object_of(stage, instance.value);
        if (object->solid)
            continue;
        const Meeting meeting = meeting_of(search->tracer, search->path, hits, distance,
                                           instance.value, instance.lanes);
        const vint shaders = shaders_of(stage, object, &meeting.triangles);
        FOR_EACH_DISTINCT (group, shaders, instance.lanes) {
            vint rank;
            lanes &= real_lanes(search, &meeting, &group, &rank) | ~group.lanes;
        }
    }
    return lanes;
}

static unsigned filter_surfaces(void *user, const BvhCandidates *found, unsigned lanes)
{
    Search *search = user;
    const Hits hits = hits_of(found);
    const vfloat distance = load(found->distance);
    const vint asked = mask_of(lanes), real = real_surfaces(search, &hits, distance, asked);
    search->first_gap = choose(asked & ~real, vmin(distance, search->first_gap), search->first_gap);
    return lane_bits(real);
}

INLINE vint aim_path(const Tracer *tracer, const Path *path, vint active, int mask_shift,
                     Rays *rays)
{
    const vint bent = path->bounces > 0;
    const vfloat far = choose(bent, splat(FARTHEST), tracer->frame->camera.clip_end - path->depth);
    const vint mask = choose_int(bent, splat_int(RAY_BENT), splat_int(RAY_CAMERA)) << mask_shift;
    return aim(rays, active, path->origin, path->direction, path->near, far, mask);
}

/* Most rays hit something real at once, so the filter runs only for those that did not. In hair or
 * leaves that would trace each packet twice, so there it runs from the start. */
static void find_surfaces(Tracer *tracer, const Path *path, vint active, Packet *packet)
{
    Search search = {.tracer = tracer, .path = path, .first_gap = splat(INFINITY)};
    active = aim_path(tracer, path, active, 0, &packet->rays);
    tracer->worker->camera_rays += (uint64_t)count_lanes(active);
    if (tracer->among_cut_outs || any(active & (path->behind > 0))) {
        intersect_trees(tracer, packet, active, filter_surfaces, &search, true);
        tracer->among_cut_outs &= any(search.first_gap < packet->rays.far);
        return;
    }
    intersect_trees(tracer, packet, active, NULL, NULL, true);
    const vint hit = packet->hits.instance != BVH_MISS;
    const vint again = hit & ~real_surfaces(&search, &packet->hits, packet->rays.far, hit);
    if (!any(again))
        return;
    tracer->among_cut_outs = true;
    Packet second;
    intersect_trees(tracer, &second, aim_path(tracer, path, again, 0, &second.rays),
                    filter_surfaces, &search, true);
    packet->rays.far = choose(again, second.rays.far, packet->rays.far);
    take_hits(&packet->hits, &second.hits, again);
}

/* As a depth buffer would see it, had the bias been added there. */
INLINE vfloat biased_depth(const Camera *camera, vfloat depth, float bias)
{
    if (bias == 0)
        return depth;
    if (!camera->perspective)
        return depth - 0.001f * bias * (camera->clip_end - camera->clip_start);
    const float span = 1 / glm_max(camera->clip_start, 1e-9f) - 1 / camera->clip_end;
    return depth / glm_max(1 + 0.001f * bias * span, 1e-9f);
}

static unsigned filter_hulls(void *user, const BvhCandidates *found, unsigned lanes)
{
    const Search *search = user;
    const Stage *stage = search->tracer->stage;
    const Path *path = search->path;
    const Hits hits = hits_of(found);
    vint real = {0};
    FOR_EACH_DISTINCT (hull, hits.instance, mask_of(lanes)) {
        const int32_t instance = hull.value - (int32_t)stage->instances.count;
        const vint back = hull.lanes & instance_faces_away(&stage->instances.items[instance], &hits,
                                                           path->direction);
        if (!any(back))
            continue;
        const Object *object = object_of(stage, instance);
        const Meeting meeting =
            meeting_of(search->tracer, path, &hits, load(found->distance), instance, back);
        const vint shaders = shaders_of(stage, object, &meeting.triangles);
        FOR_EACH_DISTINCT (group, shaders, back) {
            const Shader *shader = &stage->shaders.items[group.value];
            const Params *params = &shader->params;
            const vfloat depth =
                biased_depth(&search->tracer->frame->camera, path->depth + load(found->distance),
                             params->hull_depth_bias);
            const vint shown =
                group.lanes & mask_if(shader->has_hull) & (depth < search->surface_depth);
            if (any(shown))
                real |= shown & (opacity(&meeting, shader, shown) >= 0.5f);
        }
    }
    return lane_bits(real);
}

/* The hulls in front of the surfaces that `found` has. */
static void find_hulls(const Tracer *tracer, const Path *path, vint active, const Packet *found,
                       Packet *hulls)
{
    /* A hair in front, so that a hull of no width does not fight with its own mesh. */
    const vfloat depth = path->depth + found->rays.far * (1 - 1e-5f);
    Search search = {tracer, path,
                     choose(found->hits.instance == BVH_MISS, splat(INFINITY), depth)};
    intersect(tracer, hulls, aim_path(tracer, path, active, RAY_HULL_SHIFT, &hulls->rays),
              filter_hulls, &search);
}

#endif
