#include <cstring>
#include <draco/compression/decode.h>

extern "C" {
#include "gltf/draco.h"
}

struct DracoMesh {
    std::unique_ptr<draco::Mesh> mesh;
};

static uint32_t component_type(draco::DataType type)
{
    switch (type) {
    case draco::DT_INT8:
        return 5120;
    case draco::DT_UINT8:
        return 5121;
    case draco::DT_INT16:
        return 5122;
    case draco::DT_UINT16:
        return 5123;
    case draco::DT_UINT32:
        return 5125;
    case draco::DT_FLOAT32:
        return 5126;
    default:
        return 0;
    }
}

DracoMesh *draco_decode(Bytes bytes)
{
    try {
        draco::DecoderBuffer buffer;
        buffer.Init(reinterpret_cast<const char *>(bytes.data), bytes.size);
        auto result = draco::Decoder().DecodeMeshFromBuffer(&buffer);
        if (result.ok())
            return new DracoMesh{std::move(result).value()};
        record_failure(EXIT_FAILED, "its Draco data is damaged (%s)", result.status().error_msg());
    } catch (const std::exception &problem) {
        record_failure(EXIT_FAILED, "its Draco data is damaged (%s)", problem.what());
    }
    return nullptr;
}

bool draco_indices(const DracoMesh *mesh, Arena *arena, DracoArray *array)
{
    uint32_t faces = mesh->mesh->num_faces();
    if (faces > INK_MAX_TRIANGLES)
        return fail("%u triangles are past the limit of %d", faces, INK_MAX_TRIANGLES);
    uint32_t *indices = CLAIM(arena, uint32_t, 3 * faces);
    if (!indices)
        return false;
    for (uint32_t i = 0; i < 3 * faces; i++)
        indices[i] = mesh->mesh->face(draco::FaceIndex(i / 3))[i % 3].value();
    *array = {3 * faces, 1, component_type(draco::DT_UINT32), reinterpret_cast<uint8_t *>(indices),
              sizeof *indices};
    return true;
}

bool draco_attribute(const DracoMesh *mesh, uint32_t id, Arena *arena, DracoArray *array)
{
    const draco::PointAttribute *source = mesh->mesh->GetAttributeByUniqueId(id);
    if (!source || !component_type(source->data_type()))
        return fail("its Draco data has no usable attribute %u", id);
    uint32_t count = mesh->mesh->num_points(), width = source->num_components();
    size_t stride = static_cast<size_t>(width) * draco::DataTypeLength(source->data_type());
    auto *data = static_cast<uint8_t *>(arena_claim(arena, count, stride));
    if (!data)
        return false;
    for (uint32_t i = 0; i < count; i++) {
        draco::AttributeValueIndex value = source->mapped_index(draco::PointIndex(i));
        if (value.value() >= source->size())
            return fail("its Draco data is damaged");
        std::memcpy(data + i * stride, source->GetAddress(value), stride);
    }
    *array = {count, width, component_type(source->data_type()), data, stride};
    return true;
}

void draco_release(DracoMesh *mesh)
{
    delete mesh;
}

size_t draco_plain_bytes(const DracoMesh *mesh)
{
    return 3 *
           (sizeof(uint32_t) * mesh->mesh->num_faces() + sizeof(float) * mesh->mesh->num_points());
}
