/* The few rays that a commit sends, to learn what lies close to a slot. */
#ifndef CORE_ROLES_FEELERS_H
#define CORE_ROLES_FEELERS_H

#include "bvh/bvh.h"
#include "core/geometry/triangles.h"

enum { PACKET = 4 };

typedef float Row[PACKET];
typedef int32_t IntRow[PACKET];
typedef struct {
    Row x, y, z;
} Rows;
typedef struct {
    _Alignas(16) BVH_RAY_FIELDS(Row, Rows, IntRow);
} Feelers;

/* From `origin` to `origin + way`. False if Embree could not take the ray. */
static inline bool set_feeler(Feelers *feelers, int lane, vec3s origin, vec3s way)
{
    if (!all_within(origin.raw, 3, FARTHEST) || !all_within(way.raw, 3, FARTHEST))
        return false;
    feelers->origin.x[lane] = origin.x;
    feelers->origin.y[lane] = origin.y;
    feelers->origin.z[lane] = origin.z;
    feelers->direction.x[lane] = way.x;
    feelers->direction.y[lane] = way.y;
    feelers->direction.z[lane] = way.z;
    feelers->far[lane] = 1;
    return true;
}

#endif
