/* Shadow rays. */
#ifndef CORE_KERNEL_SHADOWS_H
#define CORE_KERNEL_SHADOWS_H

#include "core/kernel/lights.h"

/* Stops short of a lamp, which often lies in a ceiling or wall. */
#define SHORT_OF_LAMP 0.999f

/* The cosines of the light's angle between which the terminator offset fades out. */
#define FULL_LIFT 0.35f
#define NO_LIFT 0.7f

typedef struct Shadowing {
    vfloat passed; /* the share of the light */
    const Stage *stage;
    int32_t ignored; /* an instance, or -1 */
} Shadowing;

static unsigned filter_casters(void *user, const BvhCandidates *found, unsigned lanes)
{
    Shadowing *shadowing = user;
    const Stage *stage = shadowing->stage;
    const Hits hits = hits_of(found);
    const vint casting = mask_of(lanes) & (hits.instance != shadowing->ignored);
    FOR_EACH_DISTINCT (instance, hits.instance, casting) {
        const Object *object = object_of(stage, instance.value);
        const Triangles triangles = triangles_of(object->mesh, &hits, instance.lanes);
        const vint shaders = shaders_of(stage, object, &triangles);
        FOR_EACH_DISTINCT (group, shaders, instance.lanes) {
            const Params *params = &stage->shaders.items[group.value].params;
            const float glass = params->surface_refract * (1 - params->surface_reflect) *
                                glm_min(luminance(params->surface_color), 1);
            const vfloat stopped = opacity(params, &triangles, group.lanes) * (1 - glass);
            shadowing->passed *= 1 - only(group.lanes, stopped);
        }
    }
    return lane_bits(casting & (shadowing->passed < 1e-3f));
}

/* The share of light that gets through. Opaque objects go first, as they need no filter. */
static vfloat trace_shadows(const Tracer *tracer, const Surface *s, vint lanes, vvec origin,
                            vvec direction, vfloat near, vfloat far)
{
    Shadowing shadowing = {splat(1), tracer->stage,
                           s->object->self_shadow ? -1 : s->instance_index};
    const bool filter_all = !s->object->self_shadow;
    Rays rays;
    lanes = aim(&rays, lanes, origin, direction, near, far, splat_int(RAY_SHADOW_OPAQUE));
    tracer->worker->shadow_rays += (uint64_t)count_lanes(lanes);
    vint blocked = filter_all ? (vint){0} : occlude(tracer, &rays, lanes, NULL, NULL);
    if (filter_all || tracer->stage->has_sheer_casters) {
        rays.mask = splat_int(RAY_SHADOW_SHEER | (filter_all ? RAY_SHADOW_OPAQUE : 0));
        blocked |= occlude(tracer, &rays, lanes & ~blocked, filter_casters, &shadowing);
    }
    return only(~blocked, shadowing.passed);
}

/* Where shadow rays start. */
typedef struct ShadowStart {
    vvec origin;
    vint far_side; /* faces away from the light, so its own object is stepped over */
} ShadowStart;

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
    return trace_shadows(tracer, s, lanes, start->origin, direction, near,
                         distance * SHORT_OF_LAMP);
}

/* From `origin` to points on the light; for a sun, only the direction means anything. */
static vvec towards_points(const Tracer *tracer, const Light *light, vvec origin, vint point)
{
    const float *points = (const float *)tracer->stage->light_points.items;
    const bool square = light->type == LIGHT_AREA && !light->ellipse;
    const vint at = point * (int)(sizeof(LightPoint) / sizeof(float)) + (square ? 2 : 0);
    const vfloat a = gather(points, at), b = gather(points + 1, at);
    const vvec centre =
        light->type == LIGHT_SUN ? splat3(light->axis) : sub(splat3(light->position), origin);
    if (light->type == LIGHT_AREA)
        return along(along(centre, splat3(light->side), a), splat3(light->up), b);
    /* A fixed disc is turned to face the point. The turn is smooth for every direction but one,
     * which is from below whether Y or Z is up. */
    const float half = sqrtf(0.5f);
    const vvec flat = {a, half * b, -half * b}, axis = unit(centre);
    const vvec sum = add(axis, splat3((vec3s){{0, half, half}}));
    const vvec disc = along(flat, sum, -2 * dot(flat, axis) / at_least(dot(sum, sum), 1e-6f));
    return along(centre, disc, splat(light->radius));
}

typedef struct Tally {
    float passed[LANES], weight[LANES];
} Tally;

/* Traces `total` rays, dealt out to the lanes in turn so that every packet is full. They go to a
 * new point of the light every `rays_per_point`. */
static Tally tally_rays(const Tracer *tracer, const Surface *s, const Light *light,
                        const ShadowStart *start, vint lanes, int total, int rays_per_point)
{
    int32_t owners[LANES] = {0};
    int owner_count = 0;
    FOR_EACH_LANE (lane, lane_bits(lanes))
        owners[owner_count++] = lane;
    Tally tally = {0};
    for (int first = 0, turn = 0, point = 0, repeat = 0; first < total && !is_cancelled(tracer);
         first += LANES) {
        int32_t owner_of[LANES], point_of[LANES];
        for (int i = 0; i < LANES; i++) {
            owner_of[i] = owners[turn];
            point_of[i] = point;
            turn = turn + 1 < owner_count ? turn + 1 : 0;
            repeat = repeat + 1 < rays_per_point ? repeat + 1 : 0;
            point += repeat == 0;
            point = point < (int)tracer->stage->light_points.count ? point : 0;
        }
        const vint owner = load_int(owner_of);
        const ShadowStart dealt = {gather3(&start->origin, owner),
                                   (vint)gather(&start->far_side, owner)};
        const vvec offset = towards_points(tracer, light, dealt.origin, load_int(point_of));
        const vfloat distance = length(offset);
        const vvec direction = scale(offset, 1 / distance);
        /* Weighted by the cosine, so that the part of a light below the horizon is no shadow. */
        const vfloat weight =
            choose(dealt.far_side, splat(1), dot(gather3(&s->smooth, owner), direction));
        const vint sent = (first + lane_numbers() < total) & (weight > 0);
        const vfloat passed =
            weight * trace_from(tracer, s, &dealt, sent, direction,
                                light->type == LIGHT_SUN ? splat(FARTHEST) : distance);
        FOR_EACH_LANE (i, lane_bits(sent)) {
            tally.passed[owner_of[i]] += passed[i];
            tally.weight[owner_of[i]] += weight[i];
        }
    }
    return tally;
}

/* First the packet's lanes share the light's points between them. Only if those rays disagree is
 * this a penumbra, where each lane needs all the points. */
static vfloat soft_shadows(const Tracer *tracer, const Surface *s, const Light *light,
                           const ShadowStart *start, vint lanes)
{
    const int points = (int)tracer->stage->light_points.count, count = count_lanes(lanes);
    Tally tally = tally_rays(tracer, s, light, start, lanes, max_int(points, count), 1);
    if (!any(load(tally.passed) < load(tally.weight)))
        return splat(1);
    if (!any(load(tally.passed) > 0))
        return splat(0);
    if (count > 1)
        tally = tally_rays(tracer, s, light, start, lanes, points * count, count);
    return choose(load(tally.weight) > 0, load(tally.passed) / load(tally.weight), splat(1));
}

typedef enum FarSide { FAR_SIDE_DARK, FAR_SIDE_LIT } FarSide;

/* The share of a light that reaches the lanes that need to know; 1 in the others. A model whose
 * light wraps round an object asks for the far side to be lit. */
static vfloat full_visibility(const Tracer *tracer, const Surface *s, const Incoming *in,
                              vint lanes, FarSide far_side)
{
    const Light *light = in->light;
    const Object *object = s->object;
    lanes &= in->lanes;
    if (!light->shadows || !object->receive_shadows || s->params->shadow_strength == 0 ||
        !any(lanes))
        return splat(1);

    const vfloat cosine = dot(s->smooth, in->direction);
    ShadowStart start = {along(s->position, s->geometric, s->tolerance), cosine <= 0};
    vint dark = {0};
    if (object->self_shadow) {
        const vfloat lift = saturate((NO_LIFT - cosine) / (NO_LIFT - FULL_LIFT));
        start.origin = along(start.origin, s->lift, lift * object->terminator_offset);
        dark = lanes & start.far_side & mask_if(far_side == FAR_SIDE_DARK);
    }
    const vint traced = lanes & ~dark;
    vfloat passed = splat(1);
    if (any(traced) && light->radius > 0 && s->params->shadow_soft) {
        passed = soft_shadows(tracer, s, light, &start, traced);
    } else if (any(traced) && light->type == LIGHT_SUN) {
        passed = trace_from(tracer, s, &start, traced, in->direction, in->distance);
    } else if (any(traced)) {
        const vvec offset = sub(splat3(light->position), start.origin);
        passed = trace_from(tracer, s, &start, traced, unit(offset), length(offset));
    }
    return choose(lanes, only(~dark, passed), splat(1));
}

INLINE vfloat weakened(const Surface *s, vfloat passed)
{
    return 1 - s->params->shadow_strength * (1 - passed);
}

/* The same, at the material's shadow strength. */
INLINE vfloat visibility(const Tracer *tracer, const Surface *s, const Incoming *in, vint lanes,
                         FarSide far_side)
{
    return weakened(s, full_visibility(tracer, s, in, lanes, far_side));
}

#endif
