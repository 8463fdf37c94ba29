/* What the parts of the glTF reader share. */
#ifndef CLI_GLTF_DOCUMENT_H
#define CLI_GLTF_DOCUMENT_H

#include "asset/asset.h"

#include <jansson.h>

typedef struct Gltf {
    Asset *asset;
    Arena scratch;
    const char *folder;
    json_t *root;
    Bytes *buffers;
    Bytes *views; /* each is found, or unpacked, on first use */
    size_t file_bytes;
} Gltf;

/* ---- fields.c ----
 * An absent field gives the fallback. So does a malformed one, which also records a failure:
 * callers check failed() before they rely on what they have read.
 */

double field_number(const json_t *object, const char *key, double fallback);
uint64_t field_count(const json_t *object, const char *key, uint64_t fallback);
const char *field_text(const json_t *object, const char *key, const char *fallback);
json_t *field_array(const json_t *object, const char *key);
/* Returns whether the field is there; if not, `numbers` stay as they are. */
bool field_numbers(const json_t *object, const char *key, float *numbers, size_t count);
/* The position in a NULL-terminated list of the field's text; the first is the fallback. */
int field_choice(const json_t *object, const char *key, const char *const *choices);
/* A position in one of the document's arrays, such as "nodes", or NONE. */
int field_index(const Gltf *gltf, const json_t *object, const char *key, const char *array);
int index_into(const Gltf *gltf, const json_t *value, const char *array);
json_t *element_of(const Gltf *gltf, const char *array, int index);
json_t *extension_data(const json_t *object, const char *name);
/* The object's name, or one such as "mesh 3", in the asset's memory. */
const char *name_of(const Gltf *gltf, const json_t *object, const char *kind, size_t index);

/* ---- buffers.c ---- */

bool gltf_read_buffers(Gltf *gltf, Bytes binary_chunk);
bool gltf_view(Gltf *gltf, int index, Bytes *bytes);
bool gltf_read_images(Gltf *gltf);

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
bool gltf_accessor(Gltf *gltf, const json_t *object, const char *key, uint32_t least, uint32_t most,
                   Accessor *accessor);
/* Both write each element's numbers `stride` after the last one's. */
void accessor_floats(const Accessor *accessor, float *out, size_t stride);
bool accessor_integers(const Accessor *accessor, uint32_t *out, size_t stride);

/* ---- materials.c and vrm_materials.c ---- */

/* Sets a map from a use of a texture, which may be NULL. */
void gltf_read_map(const Gltf *gltf, const json_t *use, const char *key, uint32_t channel,
                   Item *material);
/* From sRGB, in which VRM 0.x keeps its colours. */
void vrm_decode_color(float *color);

/* ---- The rest, in the order in which they are called ---- */

bool gltf_read_materials(Gltf *gltf);
bool gltf_read_meshes(Gltf *gltf);
bool gltf_read_lights(Gltf *gltf);
bool gltf_read_lenses(Gltf *gltf);
bool gltf_read_skins(Gltf *gltf);
bool gltf_read_nodes(Gltf *gltf);
bool gltf_read_clips(Gltf *gltf);
bool vrm_read_materials(Gltf *gltf);
bool vrm_read_avatar(Gltf *gltf);

#endif
