/* Geometry in; packets of hits and occlusion out. The only part that knows of Embree. */
#ifndef BVH_BVH_H
#define BVH_BVH_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct BvhDevice BvhDevice;
typedef struct Bvh Bvh; /* of one mesh, of instances of meshes, or of parts */

typedef enum BvhStatus {
    BVH_OK,
    BVH_CANCELLED,
    BVH_NO_MEMORY,
    BVH_UNSUPPORTED_CPU,
    BVH_MISSING_FEATURE,
    BVH_FAILED
} BvhStatus;

/* The arrays are shared, not copied, and must be readable for 16 bytes past their end. */
typedef struct BvhGeometry {
    const float *points; /* xyz; for curves, xyz and a radius */
    const uint32_t
        *indices; /* 3 to a primitive; a curve segment uses the first and its successor */
    uint32_t point_count, primitive_count;
    bool curves;
    bool spheres; /* with `curves`: each point is a primitive */
} BvhGeometry;

typedef struct BvhInstance {
    const Bvh *mesh;
    float transform[4][3]; /* columns */
    uint32_t mask;         /* hit by the rays that share a bit with it */
    uint32_t id;           /* reported in hits: unique, and not much larger than their number */
} BvhInstance;

/* Which hits on a part are real. */
typedef enum BvhSides { BVH_BOTH_SIDES, BVH_FRONT, BVH_BACK, BVH_FILTERED } BvhSides;

/* Triangles that are copied into world space, to share a tree with others. */
typedef struct BvhPart {
    BvhGeometry geometry;
    float transform[4][3];
    uint32_t mask, id; /* as an instance's, but hits report the id as their `geometry` */
    /* For BvhQuery.skips_solids */
    BvhSides sides;
    bool is_sheer;
} BvhPart;

const char *bvh_status_text(BvhStatus status);
/* For packets of `width` lanes: it uses no instructions for wider vectors. */
BvhStatus bvh_device_create(unsigned threads, unsigned width, BvhDevice **device);
void bvh_device_release(BvhDevice *device);

/* Any number of builds may run at once. Each gives up when `cancel` is set. */
BvhStatus bvh_build_mesh(BvhDevice *device, const BvhGeometry *geometry, atomic_bool *cancel,
                         Bvh **bvh);
BvhStatus bvh_build_instances(BvhDevice *device, const BvhInstance *instances, uint32_t count,
                              atomic_bool *cancel, Bvh **bvh);
BvhStatus bvh_build_parts(BvhDevice *device, const BvhPart *parts, uint32_t count,
                          atomic_bool *cancel, Bvh **bvh);
void bvh_bounds(const Bvh *bvh, float low[3], float high[3]);
void bvh_release(Bvh *bvh);

/* Packets are 4, 8 or 16 lanes wide. The caller declares them with its own vector types, aligned
 * to their width, so that they reach Embree without a copy. */
#define BVH_RAY_FIELDS(Floats, Vectors, Ints)                                                      \
    Vectors origin;                                                                                \
    Floats near;                                                                                   \
    Vectors direction;                                                                             \
    Floats time, far;                                                                              \
    Ints mask, lane, flags

/* `normal` is of any length, and in object space but for a part. `geometry` is BVH_MISS for a
 * miss, and so is `instance` for a part. */
#define BVH_HIT_FIELDS(Floats, Vectors, Ints)                                                      \
    Vectors normal;                                                                                \
    Floats u, v;                                                                                   \
    Ints primitive, geometry, instance, reserved

enum { BVH_MISS = -1, BVH_MAX_LANES = 16 };

/* Possible hits, each in the lane of its ray. */
typedef struct BvhCandidates {
    _Alignas(64) float normal[3][BVH_MAX_LANES];
    float u[BVH_MAX_LANES], v[BVH_MAX_LANES], distance[BVH_MAX_LANES];
    int32_t primitive[BVH_MAX_LANES], instance[BVH_MAX_LANES]; /* or a part's id */
} BvhCandidates;

/* Returns which of `lanes`, a bit each, are real hits. Candidates come in no particular order. */
typedef unsigned (*BvhFilter)(void *user, const BvhCandidates *candidates, unsigned lanes);

typedef struct BvhQuery {
    unsigned width;
    bool coherent;    /* the rays run close together */
    BvhFilter filter; /* may be NULL */
    void *user;
    /* For a tree of parts: hits go by their sides, and the filter is asked only where those say so.
     * About occlusion, it is asked for the sheer ones. */
    bool skips_solids;
} BvhQuery;

/* `active` is -1 or 0 for each lane. Rays are followed by their hits; `far` becomes the distance.
 */
void bvh_intersect(const Bvh *bvh, const BvhQuery *query, const void *active, void *rays_and_hits);
/* Makes `far` negative where a ray is blocked. */
void bvh_occlude(const Bvh *bvh, const BvhQuery *query, const void *active, void *rays);

#endif
