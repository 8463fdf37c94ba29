/* What the parts of the glTF reader share. */
#ifndef CLI_GLTF_DOCUMENT_H
#define CLI_GLTF_DOCUMENT_H

#include "model/model.h"

#include <jansson.h>

typedef struct Gltf {
    Model *model;
    Arena scratch;
    const char *folder;
    json_t *root;
    Bytes *buffers;
    Bytes *views; /* each is found, or unpacked, on first use */
    size_t file_bytes;
    bool is_vrm;
} Gltf;

/* ---- fields.c ----
 * An absent field gives the fallback. So does a malformed one, which also records a failure:
 * callers check failed() before they rely on what they have read.
 */

double fieldNumber(const json_t *object, const char *key, double fallback);
uint64_t fieldCount(const json_t *object, const char *key, uint64_t fallback);
const char *fieldText(const json_t *object, const char *key, const char *fallback);
json_t *fieldArray(const json_t *object, const char *key);
/* Returns whether the field is there; if not, `numbers` stay as they are. */
bool fieldNumbers(const json_t *object, const char *key, float *numbers, size_t count);
/* The position in a NULL-terminated list of the field's text; the first is the fallback. */
int fieldChoice(const json_t *object, const char *key, const char *const *choices);
/* A position in one of the document's arrays, such as "nodes", or NONE. */
int fieldIndex(const Gltf *gltf, const json_t *object, const char *key, const char *array);
int indexInto(const Gltf *gltf, const json_t *value, const char *array);
json_t *elementOf(const Gltf *gltf, const char *array, int index);
json_t *extensionData(const json_t *object, const char *name);
/* The object's name, or one such as "mesh 3", in the model's memory. */
const char *nameOf(const Gltf *gltf, const json_t *object, const char *kind, size_t index);

/* ---- buffers.c ---- */

bool gltfReadBuffers(Gltf *gltf, Bytes binary_chunk);
bool gltfView(Gltf *gltf, int index, Bytes *bytes);
bool gltfReadImages(Gltf *gltf);

/* ---- accessor.c ---- */

typedef enum ComponentType {
    COMPONENT_INT8 = 5120,
    COMPONENT_UINT8 = 5121,
    COMPONENT_INT16 = 5122,
    COMPONENT_UINT16 = 5123,
    COMPONENT_UINT32 = 5125,
    COMPONENT_FLOAT = 5126
} ComponentType;

/* Elements that are known to lie inside their buffer. An absent accessor has a count of 0. */
typedef struct Accessor {
    uint32_t count, width;
    ComponentType type;
    bool normalized;
    const uint8_t *data;
    size_t stride;
} Accessor;

/* Finds the accessor that a field names, which must have `least` to `most` numbers an element. */
bool gltfAccessor(Gltf *gltf, const json_t *object, const char *key, uint32_t least, uint32_t most,
                  Accessor *accessor);
/* Both write each element's numbers `stride` after the last one's. */
void accessorFloats(const Accessor *accessor, float *out, size_t stride);
bool accessorIntegers(const Accessor *accessor, uint32_t *out, size_t stride);

/* ---- The rest, in the order in which they are called ---- */

bool gltfReadMaterials(Gltf *gltf);
bool gltfReadMeshes(Gltf *gltf);
bool gltfReadLights(Gltf *gltf);
bool gltfReadLenses(Gltf *gltf);
bool gltfReadSkins(Gltf *gltf);
bool gltfReadNodes(Gltf *gltf);
bool gltfReadClips(Gltf *gltf);

#endif
