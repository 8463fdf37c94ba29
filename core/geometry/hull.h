/* The swollen copies of a mesh that make its hull outline. */
#ifndef CORE_GEOMETRY_HULL_H
#define CORE_GEOMETRY_HULL_H

#include "bvh/bvh.h"
#include "core/scene/mesh.h"

/* The mesh pushed out along its normals, for one choice of widths. */
typedef struct Hull {
    struct Hull *next;
    uint64_t key;
    float *points;
    Bvh *bvh;
    bool in_use;
} Hull;

typedef struct HullSlot {
    float width;       /* in object space; 0 for none */
    float vertex_gain; /* 1 if the line width attribute scales it, else 0 */
} HullSlot;

/* Finds or makes the hull for an entry per slot, and marks it as in use. NULL: out of memory. */
Hull *hull_acquire(const Memory *memory, Hull **hulls, const Mesh *mesh, const HullSlot *slots);
/* Frees all of them or those not in use, and marks the rest as not in use. */
void hulls_release(const Memory *memory, Hull **hulls, bool all);

#endif
