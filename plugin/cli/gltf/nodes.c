/* The node tree, with its skins and instances. */
#include "base/report.h"
#include "gltf/document.h"

static bool read_skin(Gltf *gltf, const json_t *source, Skin *skin)
{
    Arena *arena = &gltf->asset->arena;
    const json_t *joints = field_array(source, "joints");
    skin->joint_count = (uint32_t)json_array_size(joints);
    skin->joints = ALLOCATE(arena, int, skin->joint_count);
    skin->inverse_binds = ALLOCATE(arena, mat4, skin->joint_count);
    for (uint32_t i = 0; i < skin->joint_count; i++) {
        skin->joints[i] = index_into(gltf, json_array_get(joints, i), "nodes");
        glm_mat4_identity(skin->inverse_binds[i]);
    }
    Accessor matrices;
    if (!gltf_accessor(gltf, source, "inverseBindMatrices", 16, 16, &matrices) || !matrices.data)
        return !failed();
    if (matrices.count < skin->joint_count)
        return fail("it has %u matrices for %u joints", matrices.count, skin->joint_count);
    matrices.count = skin->joint_count;
    accessor_floats(&matrices, (float *)skin->inverse_binds, 16);
    return true;
}

bool gltf_read_skins(Gltf *gltf)
{
    Asset *asset = gltf->asset;
    const json_t *skins = field_array(gltf->root, "skins"), *source;
    asset->skin_count = (uint32_t)json_array_size(skins);
    asset->skins = ALLOCATE(&asset->arena, Skin, asset->skin_count);
    size_t i;
    json_array_foreach (skins, i, source)
        if (!read_skin(gltf, source, &asset->skins[i]))
            return fail_within("skin %zu", i);
    return !failed();
}

static bool read_instances(Gltf *gltf, const json_t *attributes, Node *node)
{
    Accessor translations, rotations, scales;
    if (!gltf_accessor(gltf, attributes, "TRANSLATION", 3, 3, &translations) ||
        !gltf_accessor(gltf, attributes, "ROTATION", 4, 4, &rotations) ||
        !gltf_accessor(gltf, attributes, "SCALE", 3, 3, &scales))
        return false;
    const uint32_t counts[] = {translations.count, rotations.count, scales.count};
    uint32_t count = 0;
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        if (count && counts[i] && counts[i] != count)
            return fail("its instances' translations, rotations and scales differ in number");
        count = counts[i] ? counts[i] : count;
    }
    if (!count)
        return true;
    Placement *placements = CLAIM(&gltf->scratch, Placement, count);
    node->instances = CLAIM(&gltf->asset->arena, mat4, count);
    if (!placements || !node->instances)
        return false;
    node->instance_count = count;
    for (uint32_t i = 0; i < count; i++)
        placements[i] = empty_node(NULL).placement;
    const size_t stride = sizeof(Placement) / sizeof(float);
    accessor_floats(&translations, placements->translation, stride);
    accessor_floats(&rotations, placements->rotation, stride);
    accessor_floats(&scales, placements->scale, stride);
    for (uint32_t i = 0; i < count; i++)
        placement_matrix(&placements[i], node->instances[i]);
    return true;
}

static bool read_mesh_use(Gltf *gltf, const json_t *source, Node *node)
{
    Asset *asset = gltf->asset;
    const Mesh *mesh = &asset->meshes[node->mesh];
    if (mesh->influences)
        node->skin = field_index(gltf, source, "skin", "skins");
    if (node->skin != NONE && mesh->joints_needed > asset->skins[node->skin].joint_count)
        return fail("its mesh uses joint %u of a skin that has %u", mesh->joints_needed - 1,
                    asset->skins[node->skin].joint_count);
    if (field_array(source, "weights")) {
        node->weights = CLAIM(&asset->arena, float, mesh->target_count);
        if (!node->weights || !field_numbers(source, "weights", node->weights, mesh->target_count))
            return false;
    }
    const json_t *instancing = extension_data(source, "EXT_mesh_gpu_instancing");
    return read_instances(gltf, json_object_get(instancing, "attributes"), node);
}

/* A node without a name goes by that of what it carries. */
static void name_node(const Gltf *gltf, const json_t *source, size_t index, Node *node)
{
    const Asset *asset = gltf->asset;
    bool named = json_string_length(json_object_get(source, "name")) > 0;
    if (!named && node->mesh != NONE)
        node->name = asset->meshes[node->mesh].name;
    else if (!named && node->lens != NONE)
        node->name = asset->lenses[node->lens].name;
    else if (!named && node->light != NONE)
        node->name = asset->lights[node->light].name;
    else
        node->name = name_of(gltf, source, "node", index);
}

static bool read_node(Gltf *gltf, const json_t *source, size_t index, Node *node)
{
    field_numbers(source, "translation", node->placement.translation, 3);
    field_numbers(source, "rotation", node->placement.rotation, 4);
    field_numbers(source, "scale", node->placement.scale, 3);
    if (!field_numbers(source, "matrix", (float *)node->matrix, 16))
        placement_matrix(&node->placement, node->matrix);
    node->mesh = field_index(gltf, source, "mesh", "meshes");
    node->lens = field_index(gltf, source, "camera", "cameras");
    node->hidden =
        json_is_false(json_object_get(extension_data(source, "KHR_node_visibility"), "visible"));
    uint64_t light =
        field_count(extension_data(source, "KHR_lights_punctual"), "light", UINT64_MAX);
    if (light < gltf->asset->light_count)
        node->light = (int)light;
    else if (light != UINT64_MAX)
        return fail("its light is not among the file's %u", gltf->asset->light_count);
    name_node(gltf, source, index, node);

    size_t i;
    const json_t *children = field_array(source, "children"), *entry;
    json_array_foreach (children, i, entry) {
        int child = index_into(gltf, entry, "nodes");
        if (child == NONE)
            return false;
        int *parent = &gltf->asset->nodes[child].parent;
        if (*parent != NONE && *parent != (int)index)
            return fail("node %d has a second parent, so the nodes form a cycle or no tree", child);
        *parent = (int)index;
    }
    return !failed() && (node->mesh == NONE || read_mesh_use(gltf, source, node));
}

/* Marks the default scene's nodes, or every node if the file has no scenes. */
static bool mark_scene(const Gltf *gltf)
{
    Asset *asset = gltf->asset;
    int chosen = field_index(gltf, gltf->root, "scene", "scenes");
    const json_t *scene = element_of(gltf, "scenes", chosen == NONE ? 0 : chosen);
    size_t i;
    const json_t *roots = field_array(scene, "nodes"), *entry;
    json_array_foreach (roots, i, entry) {
        int root = index_into(gltf, entry, "nodes");
        if (root == NONE)
            return fail_within("its scene");
        asset->nodes[root].in_scene = true;
    }
    for (i = 0; i < asset->node_count; i++) {
        Node *node = &asset->nodes[asset->order[i]];
        const Node *parent = node->parent == NONE ? NULL : &asset->nodes[node->parent];
        node->in_scene |= !scene || (parent && parent->in_scene);
        node->hidden |= parent && parent->hidden;
    }
    if (json_array_size(json_object_get(gltf->root, "scenes")) > 1)
        warn("Only the file's default scene is drawn; its other scenes are ignored");
    return !failed();
}

bool gltf_read_nodes(Gltf *gltf)
{
    Asset *asset = gltf->asset;
    const json_t *nodes = field_array(gltf->root, "nodes"), *source;
    asset->nodes = CLAIM(&asset->arena, Node, json_array_size(nodes));
    if (failed())
        return false;
    asset->node_count = (uint32_t)json_array_size(nodes);
    size_t i;
    for (i = 0; i < asset->node_count; i++)
        asset->nodes[i] = empty_node("");
    json_array_foreach (nodes, i, source)
        if (!read_node(gltf, source, i, &asset->nodes[i]))
            return fail_within("node %zu", i);
    return asset_order_nodes(asset) && mark_scene(gltf);
}
