/* Finds and checks the arrays of one part of a mesh. */
#ifndef CLI_GLTF_PRIMITIVE_H
#define CLI_GLTF_PRIMITIVE_H

#include "gltf/document.h"

enum { MAX_JOINT_SETS = 4, JOINTS_IN_SET = 4 };

typedef enum Topology { TRIANGLE_LIST = 4, TRIANGLE_STRIP = 5, TRIANGLE_FAN = 6 } Topology;

/* Each vertex array is absent or has the count of the positions. */
typedef struct Primitive {
    const json_t *source;
    Topology topology;
    uint32_t triangle_count; /* 0 if there is nothing to draw */
    Accessor indices, attributes[ATTRIBUTE_COUNT];
    uint32_t joint_sets;
    Accessor joints[MAX_JOINT_SETS], weights[MAX_JOINT_SETS];
} Primitive;

bool primitive_open(Gltf *gltf, const json_t *source, Primitive *primitive);
/* One attribute's differences in one of the primitive's morph targets. */
bool primitive_target(Gltf *gltf, const Primitive *primitive, size_t target, int attribute,
                      Accessor *accessor);
/* Writes the triangles, with `first_vertex` added to each index. */
bool primitive_triangles(Gltf *gltf, const Primitive *primitive, uint32_t first_vertex,
                         uint32_t *triangles);

#endif
