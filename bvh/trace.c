#include "bvh/bvh.h"
#include "bvh/embree.h"

#include <stddef.h>
#include <string.h>

/* Embree's packets are rows of N words. These are the rows, by the names in bvh.h. */
typedef struct {
    float x, y, z;
} Triple;
typedef struct {
    BVH_RAY_FIELDS(float, Triple, int32_t);
} RayRows;
typedef struct {
    BVH_HIT_FIELDS(float, Triple, int32_t);
} HitRows;

#define SAME_ROW(Ours, ours, Theirs, theirs)                                                       \
    _Static_assert(16 * offsetof(Ours, ours) == offsetof(struct Theirs, theirs), #ours)
SAME_ROW(RayRows, near, RTCRay16, tnear);
SAME_ROW(RayRows, direction, RTCRay16, dir_x);
SAME_ROW(RayRows, far, RTCRay16, tfar);
SAME_ROW(RayRows, mask, RTCRay16, mask);
SAME_ROW(RayRows, lane, RTCRay16, id);
SAME_ROW(HitRows, u, RTCHit16, u);
SAME_ROW(HitRows, primitive, RTCHit16, primID);
SAME_ROW(HitRows, instance, RTCHit16, instID);
_Static_assert(16 * sizeof(RayRows) == sizeof(struct RTCRay16), "rays");
_Static_assert(16 * sizeof(HitRows) >= sizeof(struct RTCHit16), "hits");

#define READ(to, packet, Rows, row)                                                                \
    memcpy(&(to), (const char *)(packet) + offsetof(Rows, row) * n + sizeof(float) * i,            \
           sizeof(float) * count)

typedef struct Context {
#if EMBREE_MAJOR >= 4
    struct RTCRayQueryContext embree;
#else
    struct RTCIntersectContext embree;
#endif
    const BvhQuery *query;
    BvhCandidates *candidates;
} Context;

/* Copies `count` lanes from lane `i` of an `n`-wide packet. */
static inline void copy_lanes(BvhCandidates *found, size_t lane,
                              const struct RTCFilterFunctionNArguments *arguments, size_t i,
                              size_t count)
{
    const size_t n = arguments->N;
    READ(found->distance[lane], arguments->ray, RayRows, far);
    READ(found->normal[0][lane], arguments->hit, HitRows, normal.x);
    READ(found->normal[1][lane], arguments->hit, HitRows, normal.y);
    READ(found->normal[2][lane], arguments->hit, HitRows, normal.z);
    READ(found->u[lane], arguments->hit, HitRows, u);
    READ(found->v[lane], arguments->hit, HitRows, v);
    READ(found->primitive[lane], arguments->hit, HitRows, primitive);
    READ(found->instance[lane], arguments->hit, HitRows, instance);
}

static void filter_hits(const struct RTCFilterFunctionNArguments *arguments)
{
    const Context *context = (const Context *)arguments->context;
    BvhCandidates *found = context->candidates;
    const size_t n = arguments->N;
    /* Embree may split a packet up, so each ray carries the number of its lane. */
    const uint32_t *lane_of =
        (const uint32_t *)((const char *)arguments->ray + offsetof(RayRows, lane) * n);
    unsigned lanes = 0;
    for (size_t i = 0; i < n; i++)
        lanes |= (arguments->valid[i] & 1u) << lane_of[i] % BVH_MAX_LANES;
    if (n == 16 && context->query->width == 16)
        copy_lanes(found, 0, arguments, 0, 16);
    else if (n == 8 && context->query->width == 8)
        copy_lanes(found, 0, arguments, 0, 8);
    else
        for (size_t i = 0; i < n; i++)
            if (arguments->valid[i])
                copy_lanes(found, lane_of[i], arguments, i, 1);
    const unsigned kept = lanes ? context->query->filter(context->query->user, found, lanes) : 0;
    for (size_t i = 0; i < n; i++)
        arguments->valid[i] &= -(int)(kept >> lane_of[i] % BVH_MAX_LANES & 1);
}

#if EMBREE_MAJOR >= 4
#define PREPARE(Kind, context, query)                                                              \
    struct RTC##Kind##Arguments arguments;                                                         \
    rtcInit##Kind##Arguments(&arguments);                                                          \
    rtcInitRayQueryContext(&(context).embree);                                                     \
    arguments.context = &(context).embree;                                                         \
    arguments.filter = (query)->filter ? filter_hits : NULL;                                       \
    arguments.flags = ((query)->coherent ? RTC_RAY_QUERY_FLAG_COHERENT : 0) |                      \
                      ((query)->filter ? RTC_RAY_QUERY_FLAG_INVOKE_ARGUMENT_FILTER : 0)
#define CALL(function, context, packet) function(active, (RTCScene)bvh, packet, &arguments)
#else
#define PREPARE(Kind, context, query)                                                              \
    rtcInitIntersectContext(&(context).embree);                                                    \
    (context).embree.filter = (query)->filter ? filter_hits : NULL;                                \
    (context).embree.flags = (query)->coherent ? RTC_INTERSECT_CONTEXT_FLAG_COHERENT : 0
#define CALL(function, context, packet) function(active, (RTCScene)bvh, &(context).embree, packet)
#endif

#define TRACE(Kind, packet)                                                                        \
    BvhCandidates candidates;                                                                      \
    if (query->filter)                                                                             \
        memset(&candidates, 0, sizeof candidates);                                                 \
    Context context = {.query = query, .candidates = &candidates};                                 \
    PREPARE(Kind, context, query);                                                                 \
    if (query->width == 16)                                                                        \
        CALL(rtc##Kind##16, context, packet);                                                      \
    else if (query->width == 8)                                                                    \
        CALL(rtc##Kind##8, context, packet);                                                       \
    else                                                                                           \
        CALL(rtc##Kind##4, context, packet)

void bvh_intersect(const Bvh *bvh, const BvhQuery *query, const void *active, void *rays_and_hits)
{
    TRACE(Intersect, rays_and_hits);
}

void bvh_occlude(const Bvh *bvh, const BvhQuery *query, const void *active, void *rays)
{
    TRACE(Occluded, rays);
}
