/* Draco has no C interface. */
#ifndef CLI_GLTF_DRACO_H
#define CLI_GLTF_DRACO_H

#include "base/text.h"

typedef struct DracoMesh DracoMesh;

/* Arrays as glTF's accessors describe them. */
typedef struct DracoArray {
    uint32_t count, width, component_type;
    const uint8_t *data;
    size_t stride;
} DracoArray;

DracoMesh *draco_decode(Bytes bytes);
bool draco_indices(const DracoMesh *mesh, Arena *arena, DracoArray *array);
bool draco_attribute(const DracoMesh *mesh, uint32_t id, Arena *arena, DracoArray *array);
/* What its triangles and positions would take in a file without Draco. */
size_t draco_plain_bytes(const DracoMesh *mesh);
void draco_release(DracoMesh *mesh);

#endif
