/* One shadow ray in each lane. */
#ifndef CORE_KERNEL_SHADOWS_SHADOW_RAYS_H
#define CORE_KERNEL_SHADOWS_SHADOW_RAYS_H

#include "core/kernel/light/lights.h"
#include "core/kernel/surface/rounding.h"
#include "core/kernel/visibility/opacity.h"

/* Stops short of a lamp, which often lies in a ceiling or wall. */
#define SHORT_OF_LAMP 0.999f

/* A hit whose weight for a corner is below this may also be reported for the next triangle. */
#define ON_EDGE 2e-5f

enum { KEPT_EDGES = 4 };

/* In a head's radii: the room that it takes with its hair, and the largest thing that is taken for
 * part of a character. A wall in that room still casts its true shadow. */
#define HEAD_ROOM 2.4f
#define LARGEST_CHARACTER 50

/* What can stop a ray. */
typedef struct Casters {
    Link blockers;
    const Head *head;  /* NULL, or that of the face which the ray leaves */
    bool is_near_head; /* only its hair and the like, rather than all else */
} Casters;

typedef struct Shadowing {
    vfloat passed; /* the share of the light */
    const Tracer *tracer;
    const Path *path;
    int32_t ignored; /* an instance, or -1 */
    Casters casters;
    vfloat edges[KEPT_EDGES]; /* the distances of the last hits on edges */
} Shadowing;

/* The lanes that pass through an edge which has dimmed them already. */
static vint repeated_edges(Shadowing *shadowing, const Meeting *meeting, vint lanes)
{
    const Hits *hits = meeting->hits;
    lanes &= vmin(vmin(hits->u, hits->v), 1 - hits->u - hits->v) < ON_EDGE;
    if (!any(lanes) || meeting->triangles.mesh->curves)
        return splat_int(0);
    const vfloat slack = 1e-5f * meeting->distance +
                         4 * shadowing->tracer->stage->instances.items[meeting->instance].tolerance;
    vint repeated = {0};
    for (int i = 0; i < KEPT_EDGES; i++)
        repeated |= lanes & (shadowing->edges[i] > 0) &
                    (vabs(shadowing->edges[i] - meeting->distance) < slack);
    for (int i = KEPT_EDGES - 1; i >= 0; i--)
        shadowing->edges[i] =
            choose(lanes & ~repeated, i ? shadowing->edges[i - 1] : meeting->distance,
                   shadowing->edges[i]);
    return repeated;
}

static vint casting_on_face(const Shadowing *shadowing, const Meeting *meeting,
                            const Shader *shader)
{
    const Casters *casters = &shadowing->casters;
    const float radius = head_radius(casters->head);
    const Box bounds = shadowing->tracer->stage->instances.items[meeting->instance].bounds;
    const vvec offset =
        sub(along(shadowing->path->origin, shadowing->path->direction, meeting->distance),
            splat3(casters->head->centre));
    const vint is_near =
        (length(offset) < HEAD_ROOM * radius) &
        mask_if(shader->part != PART_OTHER || box_size(bounds) < LARGEST_CHARACTER * radius);
    return casters->is_near_head ? is_near & mask_if(!is_on_face(shader)) : ~is_near;
}

static unsigned filter_casters(void *user, const BvhCandidates *found, unsigned lanes)
{
    Shadowing *shadowing = user;
    const Stage *stage = shadowing->tracer->stage;
    const Hits hits = hits_of(found);
    const vint casting = mask_of(lanes) & (hits.instance != shadowing->ignored);
    FOR_EACH_DISTINCT (instance, hits.instance, casting) {
        const Object *object = object_of(stage, instance.value);
        Meeting meeting = meeting_of(shadowing->tracer, shadowing->path, &hits,
                                     load(found->distance), instance.value, instance.lanes);
        const vint shaders = shaders_of(stage, object, &meeting.triangles);
        FOR_EACH_DISTINCT (group, shaders, instance.lanes) {
            const Shader *shader = &stage->shaders.items[group.value];
            if (shader->is_shell || shader->is_decal ||
                !is_linked(shadowing->casters.blockers,
                           shader->sets | (object->shadow_catcher ? SET_OF_CATCHERS : 0)))
                continue;
            const vint counted = group.lanes & (shadowing->casters.head
                                                    ? casting_on_face(shadowing, &meeting, shader)
                                                    : splat_int(-1));
            if (!any(counted))
                continue;
            if (shader->params.surface_alpha_mode == ALPHA_BLEND)
                settle_hit(&stage->instances.items[instance.value], object->mesh->points.values,
                           &hits, meeting.path, meeting.distance, &meeting.triangles);
            const vfloat stopped = only(counted, shadow_opacity(&meeting, shader, counted));
            const vint partly = (stopped > 0) & (stopped < 1);
            shadowing->passed *=
                1 - (any(partly) ? only(~repeated_edges(shadowing, &meeting, partly), stopped)
                                 : stopped);
        }
    }
    return lane_bits(casting & (shadowing->passed < 1e-3f));
}

/* The share of light that gets through. */
static vfloat trace_casters(const Tracer *tracer, const Surface *s, Casters casters, vint lanes,
                            vvec origin, vvec direction, vfloat near, vfloat far)
{
    if (s->object->only_catchers_cast)
        casters.blockers.only = SET_OF_CATCHERS;
    const bool filter_all =
        !s->object->self_shadow || casters.blockers.only || casters.blockers.never || casters.head;
    Rays rays;
    lanes = aim(&rays, lanes, origin, direction, near, far,
                splat_int(RAY_SHADOW_OPAQUE | RAY_SHADOW_SHEER));
    tracer->worker->shadow_rays += (uint64_t)count_lanes(lanes);
    if (!filter_all && !tracer->stage->has_sheer_casters)
        return one_if(~occlude(tracer, &rays, lanes, NULL, NULL));
    Path path; /* the rest is not read, and is slow to clear */
    path.origin = origin;
    path.direction = direction;
    path.depth = path.x = path.y = splat(0);
    path.history = splat_int(0);
    Shadowing shadowing = {splat(1), tracer, &path, s->object->self_shadow ? -1 : s->instance_index,
                           casters};
    const vint blocked = filter_all
                             ? occlude(tracer, &rays, lanes, filter_casters, &shadowing)
                             : occlude_sheer(tracer, &rays, lanes, filter_casters, &shadowing);
    return only(~blocked, shadowing.passed);
}

/* The same, for rays that belong to no light. */
INLINE vfloat trace_shadows(const Tracer *tracer, const Surface *s, vint lanes, vvec origin,
                            vvec direction, vfloat near, vfloat far)
{
    return trace_casters(tracer, s, (Casters){0}, lanes, origin, direction, near, far);
}

/* Where shadow rays start. */
typedef struct ShadowStart {
    vvec origin;
    vint far_side; /* faces away from the light, so its own object is stepped over */
    Casters casters;
} ShadowStart;

/* The cosines of the light's angle between which the terminator offset fades out. */
#define FULL_LIFT 0.35f
#define NO_LIFT 0.7f

INLINE ShadowStart shadow_start(const Surface *s, const Light *light, vvec direction)
{
    ShadowStart start = {along(s->position, s->geometric, s->tolerance),
                         dot(s->smooth, direction) <= 0,
                         {light->blockers}};
    if (s->object->self_shadow) {
        const vfloat lift = saturate((NO_LIFT - dot(s->form, direction)) / (NO_LIFT - FULL_LIFT));
        start.origin = along(start.origin, s->lift, lift * s->object->terminator_offset);
    }
    return start;
}

INLINE vfloat leave_box(const Box *box, vvec origin, vvec direction)
{
    const vvec wall = {choose(direction.x < 0, splat(box->low.x), splat(box->high.x)),
                       choose(direction.y < 0, splat(box->low.y), splat(box->high.y)),
                       choose(direction.z < 0, splat(box->low.z), splat(box->high.z))};
    const vvec gap = abs3(sub(wall, origin)), speed = max3(abs3(direction), grey(splat(1e-9f)));
    return vmin(gap.x / speed.x, vmin(gap.y / speed.y, gap.z / speed.z));
}

INLINE vfloat trace_from(const Tracer *tracer, const Surface *s, const ShadowStart *start,
                         vint lanes, vvec direction, vfloat distance)
{
    vfloat near = {0};
    if (any(lanes & start->far_side)) {
        const float slack = 4 * s->instance->tolerance;
        const Box box = {glms_vec3_subs(s->instance->bounds.low, slack),
                         glms_vec3_adds(s->instance->bounds.high, slack)};
        near = only(start->far_side, leave_box(&box, start->origin, direction) * 1.001f);
    }
    return trace_casters(tracer, s, start->casters, lanes, start->origin, direction, near,
                         distance * SHORT_OF_LAMP);
}

#endif
