/* What every part of the kernel is handed, and the packets that it sends to the BVH. */
#ifndef CORE_KERNEL_TRACE_TRACER_H
#define CORE_KERNEL_TRACE_TRACER_H

#include "core/frame/frame.h"
#include "core/kernel/simd/vectors.h"

typedef enum Purpose {
    FOR_PICTURE,
    FOR_DATA,  /* the data passes alone */
    FOR_LINES, /* surfaces alone, and the colour of whatever veils them */
    FOR_PROBE
} Purpose;

typedef struct Tracer {
    const Frame *frame;
    const Stage *stage;
    Worker *worker;
    Purpose purpose;
    bool screened;       /* a halftone pattern has been drawn */
    bool unprinted;      /* colours are printed later, or never */
    bool among_cut_outs; /* the last packet went through one */
    bool scouting;       /* its samples go into no data pass */
    bool scatters;       /* the rays of a packet go all ways */
    bool met_overlay;
    bool skips_overlays; /* the tile's first samples met none */
    /* Either may be NULL. */
    struct CreaseCorners *creases;
    struct ShadowCorners *shadow_corners;
} Tracer;

typedef struct Rays {
    BVH_RAY_FIELDS(vfloat, vvec, vint);
} Rays;

typedef struct Hits {
    BVH_HIT_FIELDS(vfloat, vvec, vint);
} Hits;

typedef struct Packet {
    Rays rays;
    Hits hits;
} Packet;

enum { A_REFLECTION = 1, A_REFRACTION = 1 << 8, A_LAYER = 1 << 16, LAST_REFRACTED = 1 << 24 };

/* Rays on their way from the camera. A direction keeps its length when it is bent, so `depth` plus
 * the distance along it is the depth at which a thing appears to be. */
typedef struct Path {
    vvec origin, direction;
    vvec right, down; /* Camera.right and Camera.down, as mirrors have turned them */
    vvec through;     /* the share of light from here that reaches the camera */
    vfloat x, y;      /* in the frame */
    vfloat depth, near;
    vfloat behind; /* up to here, a sheet counts only if it ranks under the one that was passed */
    vint passed;   /* that rank */
    vint bounces;
    vint history; /* for graphs: a sum of the constants above */
    vint inked;   /* the lanes that lines are still drawn for */
    vint layer;   /* how many surfaces those have recorded */
} Path;

INLINE Path camera_path(const Camera *camera, vfloat x, vfloat y)
{
    const vvec right = splat3(camera->right), down = splat3(camera->down);
    const vvec offset = along(along(splat3(camera->corner), right, x), down, y);
    /* An orthographic view can begin behind its camera, but a ray cannot begin behind its origin.
     */
    const float start = glm_min(camera->clip_start, 0);
    const vvec origin = splat3(glms_vec3_muladds(camera->forward, start, camera->position));
    const vvec forward = splat3(camera->forward);
    return (Path){.origin = camera->perspective ? origin : add(origin, offset),
                  .direction = camera->perspective ? add(forward, offset) : forward,
                  .right = right,
                  .down = down,
                  .through = grey(splat(1)),
                  .x = x,
                  .y = y,
                  .depth = splat(start),
                  .near = splat(camera->clip_start - start)};
}

INLINE bool is_cancelled(const Tracer *tracer)
{
    return tracer->worker->out_of_memory ||
           atomic_load_explicit(tracer->frame->cancel, memory_order_relaxed);
}

/* Fills in a packet's rays. Returns the active lanes that Embree can take: it may crash on NaN. */
INLINE vint aim(Rays *rays, vint active, vvec origin, vvec direction, vfloat near, vfloat far,
                vint mask)
{
    const vvec sizes = add(abs3(origin), abs3(direction));
    active &= (sizes.x + sizes.y + sizes.z < 10 * FARTHEST) & (near >= 0) & (near <= far);
    *rays = (Rays){.origin = only3(active, origin),
                   .near = only(active, near),
                   .direction = choose3(active, direction, grey(splat(1))),
                   .far = only(active, far),
                   .mask = mask,
                   .lane = lane_numbers()};
    return active;
}

/* The rays that look for lines lie pixels apart. Even so, traced one by one they would each pay for
 * a whole packet's alpha test. */
INLINE BvhQuery query_for(const Tracer *tracer, BvhFilter filter, void *user)
{
    return (BvhQuery){LANES, tracer->purpose != FOR_PROBE && !tracer->scatters, filter, user};
}

INLINE bool can_hit(const Tree *tree, const Rays *rays, vint active)
{
    return tree->mask && any(active & ((rays->mask & (int32_t)tree->mask) != 0));
}

/* Lanes outside `active` miss. With `skips_solids`, culled faces may be passed, and the filter need
 * not see other hits on what is opaque.
 */
INLINE void intersect_trees(const Tracer *tracer, Packet *packet, vint active, BvhFilter filter,
                            void *user, bool skips_solids)
{
    BvhQuery query = query_for(tracer, filter, user);
    Hits *hits = &packet->hits;
    *hits = (Hits){.geometry = splat_int(BVH_MISS), .instance = splat_int(BVH_MISS)};
    for (int kind = 0; kind < TREE_COUNT; kind++) {
        const Tree *tree = &tracer->stage->trees[kind];
        query.skips_solids = skips_solids && kind != TREE_OF_INSTANCES;
        if (can_hit(tree, &packet->rays, active))
            bvh_intersect(tree->bvh, &query, &active, packet);
    }
    hits->instance = choose_int(hits->instance == BVH_MISS, hits->geometry, hits->instance);
}

INLINE void intersect(const Tracer *tracer, Packet *packet, vint active, BvhFilter filter,
                      void *user)
{
    intersect_trees(tracer, packet, active, filter, user, false);
}

/* Returns the lanes that are still open. */
INLINE vint pass_tree(const Tree *tree, const BvhQuery *query, Rays *rays, vint open)
{
    if (can_hit(tree, rays, open))
        bvh_occlude(tree->bvh, query, &open, rays);
    return open & (rays->far >= 0);
}

/* Returns the lanes that are blocked. */
INLINE vint occlude(const Tracer *tracer, Rays *rays, vint active, BvhFilter filter, void *user)
{
    const BvhQuery query = query_for(tracer, filter, user);
    vint open = active;
    for (int kind = 0; kind < TREE_COUNT; kind++)
        open = pass_tree(&tracer->stage->trees[kind], &query, rays, open);
    return active & ~open;
}

/* The same for shadow rays, if only what is sheer needs the filter. */
INLINE vint occlude_sheer(const Tracer *tracer, Rays *rays, vint active, BvhFilter filter,
                          void *user)
{
    const Tree *trees = tracer->stage->trees;
    BvhQuery query = query_for(tracer, NULL, NULL);
    rays->mask = splat_int(RAY_SHADOW_OPAQUE);
    vint open = pass_tree(&trees[TREE_OF_INSTANCES], &query, rays, active);
    query = query_for(tracer, filter, user);
    query.skips_solids = true;
    rays->mask = splat_int(RAY_SHADOW_OPAQUE | RAY_SHADOW_SHEER);
    open = pass_tree(&trees[TREE_STILL], &query, rays, open);
    open = pass_tree(&trees[TREE_MOVING], &query, rays, open);
    query.skips_solids = false;
    rays->mask = splat_int(RAY_SHADOW_SHEER);
    return active & ~pass_tree(&trees[TREE_OF_INSTANCES], &query, rays, open);
}

INLINE Hits hits_of(const BvhCandidates *found)
{
    return (Hits){
        .normal = {load(found->normal[0]), load(found->normal[1]), load(found->normal[2])},
        .u = load(found->u),
        .v = load(found->v),
        .primitive = load_int(found->primitive),
        .instance = load_int(found->instance)};
}

INLINE void take_hits(Hits *hits, const Hits *from, vint lanes)
{
    hits->normal = choose3(lanes, from->normal, hits->normal);
    hits->u = choose(lanes, from->u, hits->u);
    hits->v = choose(lanes, from->v, hits->v);
    hits->primitive = choose_int(lanes, from->primitive, hits->primitive);
    hits->instance = choose_int(lanes, from->instance, hits->instance);
}

INLINE vfloat footprint(const Camera *camera, vfloat depth)
{
    return camera->perspective ? camera->pixel_size * depth : splat(camera->pixel_size);
}

INLINE const Object *object_of(const Stage *stage, int32_t instance)
{
    return &stage->objects.items[stage->instances.items[instance].object];
}

#endif
