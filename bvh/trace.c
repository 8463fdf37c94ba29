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
    if (((const Context *)arguments->context)->embree.instID[0] == RTC_INVALID_GEOMETRY_ID)
        READ(found->instance[lane], arguments->hit, HitRows, geometry);
    else
        READ(found->instance[lane], arguments->hit, HitRows, instance);
}

/* The packet came whole. `n` is a constant here, so that the loops become vectors. */
static inline void filter_whole(const struct RTCFilterFunctionNArguments *arguments, size_t n)
{
    static const int bits[BVH_MAX_LANES] = {1,   2,   4,    8,    16,   32,   64,    128,
                                            256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
    const Context *context = (const Context *)arguments->context;
    int *valid = arguments->valid, lanes = 0;
    for (size_t i = 0; i < n; i++)
        lanes |= valid[i] & bits[i];
    copy_lanes(context->candidates, 0, arguments, 0, n);
    const int kept = lanes ? (int)context->query->filter(context->query->user, context->candidates,
                                                         (unsigned)lanes)
                           : 0;
    for (size_t i = 0; i < n; i++)
        valid[i] = -((kept & bits[i]) != 0);
}

/* Embree split the packet up, which is why each ray carries the number of its lane. */
static void filter_pieces(const struct RTCFilterFunctionNArguments *arguments)
{
    const Context *context = (const Context *)arguments->context;
    const size_t n = arguments->N;
    const uint32_t *lane_of =
        (const uint32_t *)((const char *)arguments->ray + offsetof(RayRows, lane) * n);
    unsigned lanes = 0;
    for (size_t i = 0; i < n; i++)
        if (arguments->valid[i]) {
            lanes |= 1u << lane_of[i];
            copy_lanes(context->candidates, lane_of[i], arguments, i, 1);
        }
    const unsigned kept =
        lanes ? context->query->filter(context->query->user, context->candidates, lanes) : 0;
    for (size_t i = 0; i < n; i++)
        arguments->valid[i] &= -(int)(kept >> lane_of[i] % BVH_MAX_LANES & 1);
}

static void filter_hits(const struct RTCFilterFunctionNArguments *arguments)
{
    const unsigned width = ((const Context *)arguments->context)->query->width;
    if (arguments->N == 16 && width == 16)
        filter_whole(arguments, 16);
    else if (arguments->N == 8 && width == 8)
        filter_whole(arguments, 8);
    else
        filter_pieces(arguments);
}

void bvh_filter_part(const struct RTCFilterFunctionNArguments *arguments)
{
    const BvhQuery *query = ((const Context *)arguments->context)->query;
    if (query->skips_solids && query->filter)
        filter_hits(arguments);
}

/* `sign` is 1 to keep fronts, and -1 for backs. */
static inline void keep_side(const struct RTCFilterFunctionNArguments *arguments, size_t n,
                             float sign)
{
    const float *way = (const float *)arguments->ray + offsetof(RayRows, direction) / 4 * n;
    const float *normal = (const float *)arguments->hit + offsetof(HitRows, normal) / 4 * n;
    int *restrict valid = arguments->valid;
    for (size_t i = 0; i < n; i++) {
        const float along =
            way[i] * normal[i] + way[n + i] * normal[n + i] + way[2 * n + i] * normal[2 * n + i];
        valid[i] &= -(along * sign <= 0);
    }
}

static inline void keep_side_if_asked(const struct RTCFilterFunctionNArguments *arguments,
                                      float sign)
{
    if (!((const Context *)arguments->context)->query->skips_solids)
        return;
    if (arguments->N == 16)
        keep_side(arguments, 16, sign);
    else if (arguments->N == 8)
        keep_side(arguments, 8, sign);
    else
        keep_side(arguments, arguments->N, sign);
}

void bvh_keep_front(const struct RTCFilterFunctionNArguments *arguments)
{
    keep_side_if_asked(arguments, 1);
}

void bvh_keep_back(const struct RTCFilterFunctionNArguments *arguments)
{
    keep_side_if_asked(arguments, -1);
}

static bool filters_all(const BvhQuery *query)
{
    return query->filter && !query->skips_solids;
}

#if EMBREE_MAJOR >= 4
#define PREPARE(Kind, context, query)                                                              \
    struct RTC##Kind##Arguments arguments;                                                         \
    rtcInit##Kind##Arguments(&arguments);                                                          \
    rtcInitRayQueryContext(&(context).embree);                                                     \
    arguments.context = &(context).embree;                                                         \
    arguments.filter = filters_all(query) ? filter_hits : NULL;                                    \
    arguments.flags = ((query)->coherent ? RTC_RAY_QUERY_FLAG_COHERENT : 0) |                      \
                      (filters_all(query) ? RTC_RAY_QUERY_FLAG_INVOKE_ARGUMENT_FILTER : 0)
#define CALL(function, context, packet) function(active, (RTCScene)bvh, packet, &arguments)
#else
#define PREPARE(Kind, context, query)                                                              \
    rtcInitIntersectContext(&(context).embree);                                                    \
    (context).embree.filter = filters_all(query) ? filter_hits : NULL;                             \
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
