/* Follows a packet from the camera through blended layers, mirrors and glass. */
#ifndef CORE_KERNEL_PATH_H
#define CORE_KERNEL_PATH_H

#include "core/kernel/layers.h"
#include "core/kernel/shade.h"

enum { MAX_SURFACES = 64 }; /* along one path, its branches included */

#define FAINTEST_PATH 0.002f
#define FAINTEST_INKED 0.05f
/* Surfaces closer together than this share of their distance lie in the same place. */
#define COINCIDENT 1e-5f

/* What a packet brings back. */
typedef struct Result {
    vvec color, tone;
    vfloat clear; /* 1 - alpha */
    HullHits hull;
    vfloat last_depth, last_slope; /* of the last surface that lines are drawn for */
    /* Of the first surface, for the data passes */
    vvec normal, base;
    vfloat depth, shadow;
    vint instance, shader;
    Layer *layers;    /* NULL if none are wanted */
    int first_sample; /* of the packet within its block */
} Result;

static void trace_path(Tracer *tracer, Path *path, vint active, int step, Result *result);

INLINE void add_light(Result *result, const Path *path, vint lanes, vvec color, vvec tone)
{
    result->color = add(result->color, only3(lanes, mul(path->through, color)));
    result->tone = add(result->tone, only3(lanes, mul(path->through, tone)));
}

static Layer *layer_at(const Tracer *tracer, Layer *layer, int index)
{
    for (; layer && index > 0; index--) {
        if (!layer->next)
            layer->next = new_layer(tracer);
        layer = layer->next;
    }
    return layer;
}

/* Records the background or a hull, behind which no lines are drawn. */
static void record_end(const Tracer *tracer, Path *path, vint lanes, int32_t what, vfloat depth,
                       Result *result)
{
    lanes &= path->inked;
    FOR_EACH_DISTINCT (group, path->layer, lanes) {
        Layer *layer = layer_at(tracer, result->layers, group.value);
        if (!layer)
            continue;
        store_where(group.lanes, layer->instance + result->first_sample, (vfloat)splat_int(what));
        store_where(group.lanes, layer->depth + result->first_sample, depth);
    }
    result->last_depth = choose(lanes, depth, result->last_depth);
    result->last_slope =
        choose(lanes, 4 * footprint(&tracer->frame->camera, depth), result->last_slope);
    path->inked &= ~lanes;
}

INLINE vint marked_primitives(const Triangles *triangles)
{
    vint primitive = triangles->primitive;
    for (int i = 0; triangles->mesh->marked_edges && i < LANES; i++)
        primitive[i] |= triangles->mesh->marked_edges[triangles->primitive[i]] & 7 ? HAS_MARK : 0;
    return primitive;
}

static void record_surface(const Tracer *tracer, const Surface *s, vint lanes, Result *result)
{
    const Path *path = s->path;
    const int at = result->first_sample;
    const int32_t shader = (int32_t)(s->shader - tracer->stage->shaders.items);
    FOR_EACH_DISTINCT (group, path->layer, lanes) {
        Layer *layer = layer_at(tracer, result->layers, group.value);
        if (!layer)
            continue;
        const vint where = group.lanes;
        store_where(where, layer->instance + at, (vfloat)splat_int(s->instance_index));
        store_where(where, layer->shader + at, (vfloat)splat_int(shader));
        if (!tracer->frame->lines.any)
            continue;
        store_where(where, layer->primitive + at, (vfloat)marked_primitives(&s->triangles));
        store_where(where, layer->u + at, s->triangles.u);
        store_where(where, layer->v + at, s->triangles.v);
        store_where(where, layer->depth + at, s->depth);
        store3_where(where, layer->position, at, s->position);
        store3_where(where, layer->geometric, at, s->geometric);
        store3_where(where, layer->smooth, at, s->smooth);
        store3_where(where, layer->base, at, s->base);
        store3_where(where, layer->veil, at, result->color);
        store3_where(where, layer->through, at, path->through);
    }
    /* Curved mirrors and glass stretch the footprint by an unknown amount. */
    const vfloat slant = vmin(dot(s->geometric, s->view), dot(s->smooth, s->view));
    const vfloat slope = footprint(&tracer->frame->camera, s->depth) / at_least(slant, 1e-4f) *
                         (1 + 3 * one_if(path->bounces > 0));
    result->last_depth = choose(lanes, s->depth, result->last_depth);
    result->last_slope = choose(lanes, slope, result->last_slope);
}

static void record_data(const Tracer *tracer, const Surface *s, vint lanes, Result *result)
{
    lanes &= (result->instance == SAW_BACKGROUND) & (s->path->bounces == 0);
    if (!any(lanes) || s->object->holdout)
        return;
    const int32_t shader = (int32_t)(s->shader - tracer->stage->shaders.items);
    result->instance = choose_int(lanes, splat_int(s->instance_index), result->instance);
    result->shader = choose_int(lanes, splat_int(shader), result->shader);
    result->depth = choose(lanes, s->depth, result->depth);
    result->normal = choose3(lanes, s->normal, result->normal);
    result->base = choose3(lanes, s->base, result->base);
    if (tracer->frame->outputs[PASS_SHADOW].pixels)
        result->shadow = choose(lanes, main_light_share(tracer, s, lanes), result->shadow);
}

/* The ways on from a surface. */
enum { STRAIGHT, REFLECTED, REFRACTED, WAY_COUNT };

/* Sends some lanes of `path` on, one way. */
static void turn(Path *path, const Surface *s, int way, vint lanes, vvec through, vfloat distance)
{
    const Path *from = s->path;
    path->through = choose3(lanes, through, path->through);
    if (way == STRAIGHT) {
        /* It backs up a little, so that an opaque surface under a decal is not skipped. */
        path->near = choose(lanes, vmax(distance * (1 - COINCIDENT), from->near), path->near);
        path->behind = choose(lanes, distance * (1 + COINCIDENT) + 1e-30f, path->behind);
        return;
    }
    const vfloat cosine = dot(s->normal, s->view);
    vvec direction = along(scale(s->view, splat(-1)), s->normal, 2 * cosine);
    vint mirrored = splat_int(-1);
    if (way == REFRACTED) {
        const float ior = s->params->surface_ior;
        const vfloat ratio = choose(s->back, splat(ior), splat(1 / ior));
        const vfloat inside = 1 - ratio * ratio * (1 - cosine * cosine);
        mirrored = inside < 0;
        direction = choose3(
            mirrored, direction,
            along(scale(s->view, -ratio), s->normal, ratio * cosine - vsqrt(at_least(inside, 0))));
    }
    /* A shading normal can send the ray to the wrong side of the face. */
    const vfloat side = 2 * one_if(mirrored) - 1;
    direction = choose3(dot(direction, s->geometric) * side < 0, reflected(direction, s->geometric),
                        direction);
    path->origin =
        choose3(lanes, along(s->position, s->geometric, side * s->tolerance), path->origin);
    path->direction = choose3(lanes, scale(direction, length(from->direction)), path->direction);
    path->right = choose3(lanes & mirrored, reflected(from->right, s->normal), path->right);
    path->down = choose3(lanes & mirrored, reflected(from->down, s->normal), path->down);
    path->depth = choose(lanes, s->depth, path->depth);
    path->near = only(~lanes, path->near);
    path->behind = only(~lanes, path->behind);
    path->bounces += lanes & 1;
}

/* The strongest way goes on in `next`, and gets lines. The others are traced here for their colour.
 * Returns the lanes that go on. */
/* NOLINTNEXTLINE(misc-no-recursion): bounded by MAX_SURFACES */
static vint branch(Tracer *tracer, const Surface *s, const vvec shares[WAY_COUNT], vfloat distance,
                   int step, Path *next, Result *result)
{
    vfloat strongest = {0};
    for (int way = 0; way < WAY_COUNT; way++)
        strongest = vmax(largest(shares[way]), strongest);
    vint going = {0};
    for (int way = 0; way < WAY_COUNT; way++) {
        const vvec through = mul(s->path->through, min3(shares[way], grey(splat(1))));
        const vint worthwhile = s->lanes & (largest(through) > FAINTEST_PATH);
        const vint main = worthwhile & ~going & (largest(shares[way]) == strongest);
        going |= main;
        if (any(main))
            turn(next, s, way, main, through, distance);
        if (any(worthwhile & ~main)) {
            Path side = *s->path;
            side.inked = (vint){0};
            turn(&side, s, way, worthwhile & ~main, through, distance);
            trace_path(tracer, &side, worthwhile & ~main, step + 1, result);
        }
    }
    return going;
}

/* Adds a surface's colour. Returns the lanes that go on, as `next` says. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static vint meet_surface(Tracer *tracer, Surface *s, vfloat distance, int step, Path *next,
                         Result *result)
{
    const Params *params = s->params;
    const Path *path = s->path;
    vfloat alpha = splat(1);
    vint outlined = s->lanes;
    if (params->surface_alpha_mode == ALPHA_BLEND) {
        const vfloat pattern = alpha_pattern(params, &s->triangles, s->lanes);
        alpha = params->surface_alpha * pattern;
        outlined &= pattern >= params->surface_alpha_cutoff;
    }
    if (tracer->frame->wants_data && tracer->purpose <= FOR_DATA)
        record_data(tracer, s, outlined, result);
    record_surface(tracer, s, outlined & path->inked, result);
    next->layer += outlined & 1;

    const bool holdout = s->object->holdout;
    const vfloat bends = one_if((path->bounces < params->film_bounces) & mask_if(!holdout));
    const bool thin = params->surface_ior == 1;
    const vfloat mirror = alpha * params->surface_reflect * bends;
    const vfloat glass =
        (alpha - mirror) * params->surface_refract * (thin ? splat(!holdout) : bends);
    const vfloat own = alpha - mirror - glass;
    const vint all = s->lanes;
    s->lanes &= tracer->purpose == FOR_LINES ? own < 1 : mask_if(tracer->purpose != FOR_DATA);
    if (holdout) {
        result->clear += only(all, mean(path->through) * alpha);
    } else if (any(s->lanes & (own > 0))) {
        const Shade shade = shade_surface(tracer, s, alpha);
        add_light(result, path, s->lanes, scale(shade.color, own), scale(shade.tone, own));
    }
    s->lanes = all;
    if (!any(all & (own < 1)))
        return splat_int(0);

    const vvec glow = scale(emission(s), mirror + glass), tinted_glass = scale(s->base, glass);
    add_light(result, path, all, glow, glow);
    const vvec shares[WAY_COUNT] = {add(grey(1 - alpha), only3(mask_if(thin), tinted_glass)),
                                    scale(s->base, mirror), only3(mask_if(!thin), tinted_glass)};
    return branch(tracer, s, shares, distance, step, next, result);
}

static void meet_background(const Tracer *tracer, Path *path, vint lanes, Result *result)
{
    record_end(tracer, path, lanes, SAW_BACKGROUND, splat(FARTHEST), result);
    const vint clear =
        lanes & (path->bounces == 0) & mask_if(tracer->stage->params.film_transparent);
    result->clear += only(clear, mean(path->through));
    if (any(lanes & ~clear)) {
        const vvec color = background(tracer, path, lanes);
        add_light(result, path, lanes & ~clear, color, color);
    }
}

/* A hull that is seen directly is ink, and lies over the fill. Returns the lanes that end on one.
 */
static vint meet_hulls(const Tracer *tracer, Path *path, vint active, const Packet *packet,
                       int step, Result *result)
{
    const HullHits hulls = find_hulls(tracer, path, active, packet);
    record_end(tracer, path, hulls.lanes, SAW_HULL, hulls.depth, result);
    if (step == 0) {
        result->hull = hulls;
        return splat_int(0);
    }
    add_light(result, path, hulls.lanes, hulls.color, hulls.color);
    return hulls.lanes;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static void trace_path(Tracer *tracer, Path *path, vint active, int step, Result *result)
{
    for (; step < MAX_SURFACES && any(active) && !is_cancelled(tracer); step++) {
        Packet packet;
        find_surfaces(tracer, path, active, &packet);
        if (tracer->stage->has_hulls && tracer->purpose != FOR_PROBE)
            active &= ~meet_hulls(tracer, path, active, &packet, step, result);
        const vint missed = active & (packet.hits.instance == BVH_MISS);
        if (any(missed))
            meet_background(tracer, path, missed, result);

        Path next = *path;
        vint going = {0};
        FOR_EACH_DISTINCT (instance, packet.hits.instance, active & ~missed) {
            Surface surface;
            surface_init(&surface, tracer, path, &packet, &instance);
            const vint shaders = shaders_of(tracer->stage, surface.object, &surface.triangles);
            FOR_EACH_DISTINCT (shader, shaders, instance.lanes) {
                surface_set_shader(&surface, tracer, &shader);
                going |= meet_surface(tracer, &surface, packet.rays.far, step, &next, result);
            }
        }
        active = going;
        if (any(active)) {
            next.inked &= (next.layer < MAX_LAYERS) & (largest(next.through) > FAINTEST_INKED);
            *path = next;
        }
    }
}

#endif
