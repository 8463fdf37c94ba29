/* What is kept of each mesh from one commit to the next: its BVH, and what was worked out. */
#ifndef CORE_STAGE_SHAPES_H
#define CORE_STAGE_SHAPES_H

#include "core/geometry/hull.h"
#include "core/geometry/mass.h"
#include "core/geometry/survey.h"
#include "core/scene/scene.h"

typedef struct Shape {
    InkId id; /* of the mesh; INK_NONE where the slot holds none */
    const Mesh *mesh;
    uint64_t revision; /* of the mesh, when this was last brought up to date */
    uint32_t copies;   /* its instances, in all objects */
    bool is_instanced; /* some of those are in no shared tree */
    Bvh *bvh;          /* NULL until a commit needs it */
    Hull *hulls;
    Survey *surveys; /* of its slots; NULL until a commit needs them */
    Mass *mass;      /* of fine strands, if a commit has needed it */
    Attribute form;  /* its true normals, if its own were edited */
    bool knows_form;
} Shape;

/* One for each of the scene's slots. */
typedef LIST(Shape) Shapes;

/* Drops what was made from meshes that have since changed or gone, and marks every shape as not in
 * use. False if memory ran out. */
bool shapes_update(Shapes *shapes, Scene *scene);
/* `points` are the mesh's own, or its hull's. */
BvhGeometry bvh_geometry_of(const Mesh *mesh, const float *points);
void shapes_free(const Memory *memory, Shapes *shapes);

#endif
