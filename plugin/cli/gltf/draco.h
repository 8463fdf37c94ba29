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

DracoMesh *dracoDecode(Bytes bytes);
bool dracoIndices(const DracoMesh *mesh, Arena *arena, DracoArray *array);
bool dracoAttribute(const DracoMesh *mesh, uint32_t id, Arena *arena, DracoArray *array);
void dracoRelease(DracoMesh *mesh);

#endif
