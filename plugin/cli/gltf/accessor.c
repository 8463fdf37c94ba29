#include "gltf/document.h"

#include <inttypes.h>
#include <string.h>

/* No compression packs this many vertices into a byte. */
enum { MAX_ELEMENTS_PER_FILE_BYTE = 64 };

static size_t component_bytes(uint64_t type)
{
    switch (type) {
    case COMPONENT_INT8:
    case COMPONENT_UINT8:
        return 1;
    case COMPONENT_INT16:
    case COMPONENT_UINT16:
        return 2;
    case COMPONENT_UINT32:
    case COMPONENT_FLOAT:
        return 4;
    default:
        return 0;
    }
}

static bool read_component_type(const json_t *object, Accessor *accessor)
{
    uint64_t type = field_count(object, "componentType", 0);
    if (!component_bytes(type))
        return fail("\"componentType\" cannot be %" PRIu64, type);
    accessor->type = (ComponentType)type;
    return true;
}

/* Points the accessor, whose count, width and type are known, at its place in a buffer view. */
static bool locate(Gltf *gltf, const json_t *object, Accessor *accessor)
{
    int index = field_index(gltf, object, "bufferView", "bufferViews");
    Bytes view;
    if (!gltf_view(gltf, index, &view))
        return false;
    size_t element = accessor->width * component_bytes(accessor->type);
    uint64_t offset = field_count(object, "byteOffset", 0);
    uint64_t stride = field_count(element_of(gltf, "bufferViews", index), "byteStride", 0);
    if (!stride)
        stride = element;
    if (stride < element || stride > UINT16_MAX)
        return fail("a stride of %" PRIu64 " does not suit elements of %zu bytes", stride, element);
    if (accessor->count && offset + (accessor->count - 1) * stride + element > view.size)
        return fail("its %u elements run past the end of buffer view %d", accessor->count, index);
    accessor->data = view.data + (accessor->count ? offset : 0);
    accessor->stride = stride;
    return !failed();
}

/* Replaces the accessor's data with a copy that has the sparse values in it. */
static bool apply_sparse(Gltf *gltf, const json_t *sparse, Accessor *accessor)
{
    uint64_t count = field_count(sparse, "count", 0);
    if (count > accessor->count)
        return fail("it has more sparse values than elements");
    const json_t *places = json_object_get(sparse, "indices");
    Accessor indices = {.count = (uint32_t)count, .width = 1}, values = *accessor;
    values.count = indices.count;
    if (!read_component_type(places, &indices) || !locate(gltf, places, &indices) ||
        !locate(gltf, json_object_get(sparse, "values"), &values))
        return false;

    size_t element = accessor->width * component_bytes(accessor->type);
    uint8_t *dense = arena_claim(&gltf->scratch, accessor->count, element);
    uint32_t *positions = CLAIM(&gltf->scratch, uint32_t, count);
    if (!dense || !positions || !accessor_integers(&indices, positions, 1))
        return false;
    for (size_t i = 0; accessor->stride && i < accessor->count; i++)
        memcpy(dense + i * element, accessor->data + i * accessor->stride, element);
    for (size_t i = 0; i < count; i++) {
        if (positions[i] >= accessor->count)
            return fail("sparse index %u is past its %u elements", positions[i], accessor->count);
        memcpy(dense + positions[i] * element, values.data + i * values.stride, element);
    }
    accessor->data = dense;
    accessor->stride = element;
    return true;
}

static bool read_accessor(Gltf *gltf, const json_t *source, Accessor *accessor)
{
    static const char *const shapes[] = {"SCALAR", "VEC2", "VEC3", "VEC4", "MAT4", NULL};
    static const uint32_t widths[] = {1, 2, 3, 4, 16};
    static const uint8_t zeros[16 * sizeof(float)];

    uint64_t count = field_count(source, "count", 0);
    if (count > UINT32_MAX || count > MAX_ELEMENTS_PER_FILE_BYTE * (uint64_t)gltf->file_bytes)
        return fail("its count of %" PRIu64 " is more than the file can hold", count);
    *accessor = (Accessor){.count = (uint32_t)count,
                           .width = widths[field_choice(source, "type", shapes)],
                           .normalized = json_is_true(json_object_get(source, "normalized")),
                           .data = zeros};
    if (!read_component_type(source, accessor) || failed())
        return false;
    if (field_index(gltf, source, "bufferView", "bufferViews") != NONE &&
        !locate(gltf, source, accessor))
        return false;
    const json_t *sparse = json_object_get(source, "sparse");
    return !failed() && (!json_is_object(sparse) || apply_sparse(gltf, sparse, accessor));
}

bool gltf_accessor(Gltf *gltf, const json_t *object, const char *key, uint32_t least, uint32_t most,
                   Accessor *accessor)
{
    *accessor = (Accessor){0};
    int index = field_index(gltf, object, key, "accessors");
    if (index == NONE || failed())
        return !failed();
    if (!read_accessor(gltf, element_of(gltf, "accessors", index), accessor))
        return fail_within("accessor %d", index);
    if (accessor->width < least || accessor->width > most)
        return fail("accessor %d has %u numbers to an element, and %s needs %u", index,
                    accessor->width, key, most);
    return true;
}

/* Through memcpy, since files do not keep to the alignment that glTF asks for. */
#define CONVERT(Type, expression)                                                                  \
    for (size_t i = 0; i < accessor->count; i++) {                                                 \
        for (size_t c = 0; c < accessor->width; c++) {                                             \
            Type value;                                                                            \
            memcpy(&value, accessor->data + i * accessor->stride + c * sizeof value,               \
                   sizeof value);                                                                  \
            out[i * stride + c] = (expression);                                                    \
        }                                                                                          \
    }

static float unpack(const Accessor *accessor, float value, float largest)
{
    return accessor->normalized ? glm_max(value / largest, -1) : value;
}

void accessor_floats(const Accessor *accessor, float *out, size_t stride)
{
    switch (accessor->type) {
    case COMPONENT_INT8:
        CONVERT(int8_t, unpack(accessor, value, INT8_MAX));
        break;
    case COMPONENT_UINT8:
        CONVERT(uint8_t, unpack(accessor, value, UINT8_MAX));
        break;
    case COMPONENT_INT16:
        CONVERT(int16_t, unpack(accessor, value, INT16_MAX));
        break;
    case COMPONENT_UINT16:
        CONVERT(uint16_t, unpack(accessor, value, UINT16_MAX));
        break;
    case COMPONENT_UINT32:
        CONVERT(uint32_t, (float)value);
        break;
    case COMPONENT_FLOAT:
        CONVERT(float, value);
        break;
    }
}

bool accessor_integers(const Accessor *accessor, uint32_t *out, size_t stride)
{
    switch (accessor->type) {
    case COMPONENT_UINT8:
        CONVERT(uint8_t, value);
        return true;
    case COMPONENT_UINT16:
        CONVERT(uint16_t, value);
        return true;
    case COMPONENT_UINT32:
        CONVERT(uint32_t, value);
        return true;
    default:
        return fail("its indices are not unsigned integers");
    }
}
