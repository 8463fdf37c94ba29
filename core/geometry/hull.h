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

/* What a width is measured in. */
typedef enum HullSpace {
    HULL_OBJECT,
    HULL_WORLD,
    HULL_SCREEN,     /* picture heights */
    HULL_SCREEN_VRM0 /* the same, but it falls off sooner as a normal turns to the camera */
} HullSpace;

typedef struct HullSlot {
    HullSpace space;
    float width;
    float least; /* in picture heights, whatever the space; 0 in object space */
    float reach; /* the depth past which a width on the screen shrinks with the object */
} HullSlot;

/* What a width on the screen needs to know of the camera. */
typedef struct HullView {
    vec3s position, forward;
    float height;      /* of the picture, at depth 1. 0 until there has been a camera */
    float perspective; /* 1 or 0 */
} HullView;

typedef struct HullRecipe {
    const HullSlot *slots;
    const float *gains;             /* on the width, for each corner */
    uint64_t key;                   /* of those two */
    bool is_in_world, is_on_screen; /* some slot's width */
    Transform to_world;
    HullView view;
} HullRecipe;

/* Finds or makes a hull, and marks it as in use. NULL: out of memory. */
Hull *hull_acquire(const Memory *memory, Hull **hulls, const Mesh *mesh, const HullRecipe *recipe);
/* Frees all of them or those not in use, and marks the rest as not in use. */
void hulls_release(const Memory *memory, Hull **hulls, bool all);

#endif
