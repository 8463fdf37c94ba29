/* A model's pivots and Euler angles, as a plain placement. */
#ifndef CLI_FBX_TRANSFORM_H
#define CLI_FBX_TRANSFORM_H

#include "fbx/document.h"

typedef struct Transform {
    versor before, after; /* the rotations on either side of the animated one */
    vec3 translation, angles, scale;
    vec3 rotation_offset, rotation_pivot, scaling_offset, scaling_pivot;
    int order;
} Transform;

Transform transform_of(const Object *model);
/* `order` counts XYZ, XZY, YZX, YXZ, ZXY, ZYX, whose first axis turns first. */
void rotation_from_degrees(const float *angles, int order, versor rotation);
/* `layered` turns it further, before its angles do. */
Placement transform_placement(Transform transform, versor layered);
/* What moves a model's mesh, but not its children. */
Placement geometric_placement(const Object *model);

#endif
