#include "gltf/primitive.h"

#include "base/report.h"
#include "gltf/draco.h"

#include <stdio.h>

static const char *const attribute_names[ATTRIBUTE_COUNT] = {
    "POSITION",   "NORMAL",     "TANGENT",    "COLOR_0",    "_LINE_WIDTH",
    "TEXCOORD_0", "TEXCOORD_1", "TEXCOORD_2", "TEXCOORD_3", "TEXCOORD_4",
    "TEXCOORD_5", "TEXCOORD_6", "TEXCOORD_7"};

typedef struct Opening {
    Gltf *gltf;
    Primitive *primitive;
    DracoMesh *draco;
    const json_t *draco_ids;
} Opening;

static void use_draco_array(Accessor *accessor, DracoArray array)
{
    *accessor = (Accessor){array.count,          array.width, (ComponentType)array.component_type,
                           accessor->normalized, array.data,  array.stride};
}

static bool check_count(const Primitive *primitive, const Accessor *accessor, const char *name)
{
    uint32_t vertices = primitive->attributes[POSITION].count;
    return !accessor->count || accessor->count == vertices ||
           fail("%s has %u elements for %u vertices", name, accessor->count, vertices);
}

static bool open_array(const Opening *opening, const char *name, uint32_t least, uint32_t most,
                       Accessor *accessor)
{
    const json_t *attributes = json_object_get(opening->primitive->source, "attributes");
    if (!gltf_accessor(opening->gltf, attributes, name, least, most, accessor))
        return false;
    if (opening->draco && json_object_get(opening->draco_ids, name)) {
        DracoArray array;
        uint32_t id = (uint32_t)field_count(opening->draco_ids, name, 0);
        if (!draco_attribute(opening->draco, id, &opening->gltf->scratch, &array))
            return false;
        if (array.width < least || array.width > most)
            return fail("its Draco data has %u numbers to each %s", array.width, name);
        use_draco_array(accessor, array);
    }
    return check_count(opening->primitive, accessor, name);
}

static bool open_joints(const Opening *opening)
{
    Primitive *primitive = opening->primitive;
    for (uint32_t set = 0; set < MAX_JOINT_SETS; set++) {
        char joints[32], weights[32];
        snprintf(joints, sizeof joints, "JOINTS_%u", set);
        snprintf(weights, sizeof weights, "WEIGHTS_%u", set);
        if (!open_array(opening, joints, JOINTS_IN_SET, JOINTS_IN_SET, &primitive->joints[set]) ||
            !open_array(opening, weights, JOINTS_IN_SET, JOINTS_IN_SET, &primitive->weights[set]))
            return false;
        if (!primitive->joints[set].count || !primitive->weights[set].count)
            return true;
        primitive->joint_sets++;
    }
    if (json_object_get(json_object_get(primitive->source, "attributes"), "JOINTS_4"))
        warn("Joints past the first %d on a vertex are ignored", MAX_JOINT_SETS * JOINTS_IN_SET);
    return true;
}

static bool open_arrays(const Opening *opening)
{
    Primitive *primitive = opening->primitive;
    for (int i = 0; i < ATTRIBUTE_COUNT; i++) {
        uint32_t width = attribute_width(i);
        if (!open_array(opening, attribute_names[i], i == COLOR ? 3 : width, width,
                        &primitive->attributes[i]))
            return false;
        if (!primitive->attributes[POSITION].count)
            return true;
    }
    if (!gltf_accessor(opening->gltf, primitive->source, "indices", 1, 1, &primitive->indices))
        return false;
    if (opening->draco) {
        DracoArray array;
        if (!draco_indices(opening->draco, &opening->gltf->scratch, &array))
            return false;
        use_draco_array(&primitive->indices, array);
        primitive->topology = TRIANGLE_LIST;
    }
    uint32_t corners =
        primitive->indices.data ? primitive->indices.count : primitive->attributes[POSITION].count;
    if (corners >= 3)
        primitive->triangle_count =
            primitive->topology == TRIANGLE_LIST ? corners / 3 : corners - 2;
    return open_joints(opening);
}

/* A regular mesh packs to almost nothing, so the file counts as large as what came out of it. */
static DracoMesh *unpack_draco(Gltf *gltf, int view)
{
    bool is_new = view != NONE && !gltf->views[view].data;
    Bytes packed;
    DracoMesh *mesh = gltf_view(gltf, view, &packed) ? draco_decode(packed) : NULL;
    if (mesh && is_new) {
        size_t bytes = draco_plain_bytes(mesh), more = allowance_for(bytes) - allowance_for(0);
        gltf->file_bytes += bytes;
        gltf->scratch.allowance += more;
        gltf->asset->arena.allowance += more;
    }
    return mesh;
}

bool primitive_open(Gltf *gltf, const json_t *source, Primitive *primitive)
{
    uint64_t mode = field_count(source, "mode", TRIANGLE_LIST);
    *primitive = (Primitive){.source = source};
    if (mode > TRIANGLE_FAN)
        return fail("its \"mode\" is unknown");
    if (mode < TRIANGLE_LIST) {
        warn("Meshes of %s are ignored, as they have no surface", mode ? "lines" : "points");
        return true;
    }
    primitive->topology = (Topology)mode;

    const json_t *packing = extension_data(source, "KHR_draco_mesh_compression");
    Opening opening = {gltf, primitive, NULL, json_object_get(packing, "attributes")};
    if (packing)
        opening.draco = unpack_draco(gltf, field_index(gltf, packing, "bufferView", "bufferViews"));
    bool ok = !failed() && open_arrays(&opening);
    draco_release(opening.draco);
    return ok;
}

bool primitive_target(Gltf *gltf, const Primitive *primitive, size_t target, int attribute,
                      Accessor *accessor)
{
    const json_t *arrays = json_array_get(field_array(primitive->source, "targets"), target);
    const char *name = attribute_names[attribute];
    uint32_t width = attribute_width(attribute);
    return gltf_accessor(gltf, arrays, name, width == 4 ? 3 : width, width, accessor) &&
           check_count(primitive, accessor, name);
}

static size_t corner_of(Topology topology, size_t triangle, size_t corner)
{
    if (topology == TRIANGLE_LIST)
        return 3 * triangle + corner;
    if (topology == TRIANGLE_FAN)
        return corner ? triangle + corner : 0;
    return triangle + (corner && triangle % 2 ? 3 - corner : corner);
}

bool primitive_triangles(Gltf *gltf, const Primitive *primitive, uint32_t first_vertex,
                         uint32_t *triangles)
{
    Accessor list = primitive->indices;
    uint32_t *indices = NULL, vertex_count = primitive->attributes[POSITION].count;
    if (list.count) {
        bool in_place = primitive->topology == TRIANGLE_LIST;
        if (in_place)
            list.count = 3 * primitive->triangle_count;
        indices = in_place ? triangles : CLAIM(&gltf->scratch, uint32_t, list.count);
        if (!indices || !accessor_integers(&list, indices, 1))
            return false;
    }
    for (size_t t = 0; t < primitive->triangle_count; t++) {
        for (size_t c = 0; c < 3; c++) {
            size_t corner = corner_of(primitive->topology, t, c);
            uint32_t vertex = indices ? indices[corner] : (uint32_t)corner;
            if (vertex >= vertex_count)
                return fail("index %u is past its %u vertices", vertex, vertex_count);
            triangles[3 * t + c] = first_vertex + vertex;
        }
    }
    return true;
}
