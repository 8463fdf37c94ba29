/* Finds which places on a mesh's edges lie behind a surface. */
#ifndef CORE_KERNEL_LINES_HIDDEN_H
#define CORE_KERNEL_LINES_HIDDEN_H

#include "core/kernel/lines/edges.h"

/* In pixels: what is less far behind a surface lies on it. */
#define HIDING_DEPTH 1.5f

/* Lines are drawn through whatever lets enough of them show, so that hides none. */
static unsigned filter_hiding(void *user, const BvhCandidates *found, unsigned lanes)
{
    const Search *search = user;
    const Stage *stage = search->tracer->stage;
    const Hits hits = hits_of(found);
    vint hiding = {0};
    FOR_EACH_DISTINCT (instance, hits.instance, mask_of(lanes)) {
        const Object *object = object_of(stage, instance.value);
        if (object->solid) {
            hiding |= instance.lanes;
            continue;
        }
        const Meeting meeting = {.distance = load(found->distance),
                                 .triangles = triangles_of(object->mesh, &hits, instance.lanes),
                                 .tracer = search->tracer,
                                 .path = search->path,
                                 .hits = &hits,
                                 .instance = instance.value};
        const vint shaders = shaders_of(stage, object, &meeting.triangles);
        FOR_EACH_DISTINCT (group, shaders, instance.lanes) {
            const Shader *shader = &stage->shaders.items[group.value];
            vint there = group.lanes & mask_if(!shader->is_decal);
            if (shader->culls_back_faces)
                there &= ~faces_away(stage, instance.value, &hits, search->path->direction);
            if (shader->culls_front_faces)
                there &= faces_away(stage, instance.value, &hits, search->path->direction);
            if (any(there))
                hiding |= there &
                          (opacity(&meeting, shader, there) * (1 - shader->params.surface_refract) >
                           1 - FAINTEST_INK);
        }
    }
    return lane_bits(hiding);
}

/* The lanes where the mesh itself is there: a cut-out's edge can run through its empty part. */
static vint present_lanes(const Tracer *tracer, const Path *path, int32_t instance,
                          const EdgeSpot *spots, vfloat distance, vint lanes)
{
    const Object *object = object_of(tracer->stage, instance);
    if (object->solid || !any(lanes))
        return lanes;
    Hits hits = {.instance = splat_int(instance)};
    FOR_EACH_LANE (i, lane_bits(lanes)) {
        const Triangle triangle = triangle_at(&object->mesh->points, spots[i].primitive);
        set_lane3(&hits.normal, i, triangle_normal(&triangle));
        hits.primitive[i] = (int32_t)spots[i].primitive;
        hits.u[i] = glm_lerp(spots[i].u, 1.0f / 3, 0.01f);
        hits.v[i] = glm_lerp(spots[i].v, 1.0f / 3, 0.01f);
    }
    const Meeting meeting = {.distance = distance,
                             .triangles = triangles_of(object->mesh, &hits, lanes),
                             .tracer = tracer,
                             .path = path,
                             .hits = &hits,
                             .instance = instance};
    const vint shaders = shaders_of(tracer->stage, object, &meeting.triangles);
    FOR_EACH_DISTINCT (group, shaders, lanes) {
        const Shader *shader = &tracer->stage->shaders.items[group.value];
        const float least = shader->params.surface_alpha_cutoff * shader->params.surface_alpha;
        const vfloat alpha = opacity(&meeting, shader, group.lanes);
        lanes &= ~group.lanes | ((alpha > 0) & (alpha >= least));
    }
    return lanes;
}

/* A bit for each of up to LANES spots. */
static unsigned hidden_spots(const Tracer *tracer, int32_t instance, const EdgeSpot *spots,
                             int count)
{
    const Camera *camera = &tracer->frame->camera;
    vfloat x = {0}, y = {0}, depth = {0};
    for (int i = 0; i < count; i++)
        x[i] = spots[i].x, y[i] = spots[i].y, depth[i] = spots[i].depth;
    const Path path = camera_path(camera, x, y);
    const vfloat distance = depth - path.depth;
    const vfloat margin = HIDING_DEPTH * footprint(camera, depth) + 1e-5f * distance +
                          tracer->stage->instances.items[instance].tolerance;
    Search search = {.tracer = tracer, .path = &path};
    Rays rays;
    const vint active = aim(&rays, lane_numbers() < count, path.origin, path.direction, path.near,
                            distance - margin, splat_int(RAY_CAMERA));
    tracer->worker->camera_rays += (uint64_t)count;
    const vint behind = occlude(tracer, &rays, active, filter_hiding, &search);
    return lane_bits(present_lanes(tracer, &path, instance, spots, distance, behind));
}

static LinePoint hidden_point(const Frame *frame, int32_t instance, const EdgeSpot *spot)
{
    const Stage *stage = frame->stage;
    const Object *object = object_of(stage, instance);
    const Shader *shader = shader_of_primitive(stage, object, spot->primitive);
    const Params *params = &shader->params;
    const int32_t index = (int32_t)(shader - stage->shaders.items);
    const Triangles at = {splat_int((int32_t)spot->primitive), splat(spot->u), splat(spot->v),
                          object->mesh};
    const float width = shader->lines[spot->kind].width * params->lines_hidden_width *
                        spot->strength * painted_width(&at, params);
    return (LinePoint){.edge = {.x = spot->x,
                                .y = spot->y,
                                .radius = width_in_pixels(frame, params, width, spot->depth) / 2,
                                .depth = spot->depth,
                                .color = params->lines_hidden_color,
                                .owner = owner_key(instance, index)},
                       .anchor = anchor_on_triangle(&stage->instances.items[instance], object->mesh,
                                                    spot->primitive, spot->u, spot->v),
                       .instance = instance,
                       .shader = index,
                       .kind = (uint8_t)spot->kind,
                       .is_hidden = true};
}

static void trace_hidden(const Frame *frame, Worker *worker, int32_t instance,
                         const EdgeSpots *spots, LinePoints *points)
{
    const Tracer tracer = {frame, frame->stage, worker, FOR_LINES};
    size_t next = SIZE_MAX; /* the spot that would go on from the last point */
    bool was_hidden = false;
    for (size_t first = 0; first < spots->count && !is_cancelled(&tracer); first += LANES) {
        const int count = spots->count - first < LANES ? (int)(spots->count - first) : LANES;
        const unsigned hidden = hidden_spots(&tracer, instance, spots->items + first, count);
        for (size_t at = first; at < first + (size_t)count; at++) {
            const bool is_hidden = hidden >> (at - first) & 1,
                       goes_on = !spots->items[at].starts_run;
            /* One spot more at either end takes the line up to the edge of what hides it. */
            const size_t from = at - (is_hidden && goes_on && next != at);
            for (size_t i = from; i <= at && (is_hidden || (was_hidden && goes_on)); i++) {
                LinePoint point = hidden_point(frame, instance, &spots->items[i]);
                point.starts_run = spots->items[i].starts_run || i != next;
                if (point.edge.radius > 0) {
                    worker->out_of_memory |= !LIST_APPEND(frame->memory, *points, point);
                    next = i + 1;
                }
            }
            was_hidden = is_hidden;
        }
    }
}

#endif
