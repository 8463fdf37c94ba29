/* Joins the primitives of each mesh into one, with a material slot apiece. */
#include "gltf/primitive.h"

typedef struct Part {
    Primitive primitive;
    uint32_t first_vertex;
    bool shares_vertices; /* with the part before it, as is usual in VRM files */
} Part;

static bool same_field(const Primitive *a, const Primitive *b, const char *key)
{
    const json_t *first = json_object_get(a->source, key),
                 *second = json_object_get(b->source, key);
    return first == second || json_equal(first, second);
}

static bool same_vertices(const Primitive *a, const Primitive *b)
{
    return a->attributes[POSITION].data == b->attributes[POSITION].data &&
           same_field(a, b, "attributes") && same_field(a, b, "targets") &&
           same_field(a, b, "extensions");
}

/* glTF counts v from the top. `top` is 1 for coordinates, and 0 for their differences. */
static void copy_attribute(const Accessor *accessor, int attribute, const Part *part, float top,
                           float *values)
{
    size_t width = attribute_width(attribute);
    float *out = values + part->first_vertex * width;
    accessor_floats(accessor, out, width);
    for (size_t i = 0; attribute >= UV && i < accessor->count; i++)
        out[2 * i + 1] = top - out[2 * i + 1];
}

static bool copy_targets(Gltf *gltf, const Part *part, Mesh *mesh)
{
    size_t count = json_array_size(field_array(part->primitive.source, "targets"));
    for (size_t t = 0; t < count; t++) {
        for (int attribute = 0; attribute < ATTRIBUTE_COUNT; attribute++) {
            Accessor accessor;
            if (!part->primitive.attributes[attribute].count)
                continue;
            if (!primitive_target(gltf, &part->primitive, t, attribute, &accessor))
                return fail_within("morph target %zu", t);
            if (!accessor.count || !accessor.stride)
                continue;
            float **values = &mesh->targets[t].values[attribute];
            if (!*values)
                *values = CLAIM(&gltf->asset->arena, float,
                                (size_t)mesh->vertex_count *attribute_width(attribute));
            if (!*values)
                return false;
            copy_attribute(&accessor, attribute, part, 0, *values);
        }
    }
    return true;
}

static bool copy_vertices(Gltf *gltf, const Part *part, Mesh *mesh)
{
    const Primitive *primitive = &part->primitive;
    for (int attribute = 0; attribute < ATTRIBUTE_COUNT; attribute++) {
        if (!primitive->attributes[attribute].count)
            continue;
        float *values = mesh_attribute(gltf->asset, mesh, attribute);
        if (!values)
            return false;
        copy_attribute(&primitive->attributes[attribute], attribute, part, 1, values);
    }
    for (uint32_t set = 0; set < primitive->joint_sets; set++) {
        size_t first = (size_t)part->first_vertex * mesh->influences + set * JOINTS_IN_SET;
        accessor_floats(&primitive->weights[set], mesh->joint_weights + first, mesh->influences);
        if (!accessor_integers(&primitive->joints[set], mesh->joints + first, mesh->influences))
            return false;
    }
    return copy_targets(gltf, part, mesh);
}

static bool open_parts(Gltf *gltf, const json_t *primitives, Part *parts, Mesh *mesh)
{
    uint64_t vertices = 0, triangles = 0;
    size_t i;
    const json_t *source;
    json_array_foreach (primitives, i, source) {
        Part *part = &parts[mesh->slot_count];
        const Primitive *primitive = &part->primitive;
        if (!primitive_open(gltf, source, &part->primitive))
            return false;
        size_t targets = json_array_size(field_array(source, "targets"));
        if (targets > mesh->target_count)
            mesh->target_count = (uint32_t)targets;
        if (!primitive->triangle_count)
            continue;
        part->shares_vertices = part > parts && same_vertices(&part[-1].primitive, primitive);
        part->first_vertex = part->shares_vertices ? part[-1].first_vertex : (uint32_t)vertices;
        vertices += part->shares_vertices ? 0 : primitive->attributes[POSITION].count;
        triangles += primitive->triangle_count;
        if (primitive->joint_sets * JOINTS_IN_SET > mesh->influences)
            mesh->influences = primitive->joint_sets * JOINTS_IN_SET;
        mesh->slot_count++;
    }
    Arena *arena = &gltf->asset->arena;
    if (!mesh_allocate(gltf->asset, mesh, vertices, triangles))
        return false;
    mesh->targets = CLAIM(arena, Vertices, mesh->target_count);
    mesh->weights = CLAIM(arena, float, mesh->target_count);
    mesh->joints = CLAIM(arena, uint32_t, vertices * mesh->influences);
    mesh->joint_weights = CLAIM(arena, float, vertices * mesh->influences);
    return !failed();
}

static void count_joints_needed(Mesh *mesh)
{
    for (size_t i = 0; i < (size_t)mesh->vertex_count * mesh->influences; i++)
        if (mesh->joint_weights[i] != 0 && mesh->joints[i] >= mesh->joints_needed)
            mesh->joints_needed = mesh->joints[i] + (mesh->joints[i] < UINT32_MAX);
}

static bool read_mesh(Gltf *gltf, const json_t *source, Mesh *mesh)
{
    const json_t *primitives = field_array(source, "primitives");
    Part *parts = CLAIM(&gltf->scratch, Part, json_array_size(primitives));
    if (!parts || !open_parts(gltf, primitives, parts, mesh))
        return false;
    size_t first_triangle = 0;
    for (uint32_t slot = 0; slot < mesh->slot_count; slot++) {
        const Part *part = &parts[slot];
        const Primitive *primitive = &part->primitive;
        int material = field_index(gltf, primitive->source, "material", "materials");
        mesh->materials[slot] = material == NONE ? (int)gltf->asset->material_count - 1 : material;
        if ((!part->shares_vertices && !copy_vertices(gltf, part, mesh)) ||
            !primitive_triangles(gltf, primitive, part->first_vertex,
                                 mesh->triangles + 3 * first_triangle))
            return false;
        for (size_t t = 0; mesh->slots && t < primitive->triangle_count; t++)
            mesh->slots[first_triangle + t] = slot;
        first_triangle += primitive->triangle_count;
    }
    /* The library derives tangents for a whole mesh or for none of it. */
    for (uint32_t slot = 0; slot < mesh->slot_count; slot++)
        if (!parts[slot].primitive.attributes[TANGENT].count)
            mesh->vertices.values[TANGENT] = NULL;
    count_joints_needed(mesh);
    field_numbers(source, "weights", mesh->weights, mesh->target_count);
    return !failed();
}

bool gltf_read_meshes(Gltf *gltf)
{
    Asset *asset = gltf->asset;
    const json_t *meshes = field_array(gltf->root, "meshes"), *source;
    asset->mesh_count = (uint32_t)json_array_size(meshes);
    asset->meshes = ALLOCATE(&asset->arena, Mesh, asset->mesh_count);
    size_t i;
    json_array_foreach (meshes, i, source) {
        asset->meshes[i].name = name_of(gltf, source, "mesh", i);
        if (!read_mesh(gltf, source, &asset->meshes[i]))
            return fail_within("in '%s'", asset->meshes[i].name);
    }
    return !failed();
}
