/* The node tree, with its skins and instances. */
#include "gltf/document.h"

static bool readSkin(Gltf *gltf, const json_t *source, Skin *skin)
{
    Arena *arena = &gltf->model->arena;
    const json_t *joints = fieldArray(source, "joints");
    skin->joint_count = (uint32_t)json_array_size(joints);
    skin->joints = ALLOCATE(arena, int, skin->joint_count);
    skin->inverse_binds = ALLOCATE(arena, mat4, skin->joint_count);
    for (uint32_t i = 0; i < skin->joint_count; i++) {
        skin->joints[i] = indexInto(gltf, json_array_get(joints, i), "nodes");
        glm_mat4_identity(skin->inverse_binds[i]);
    }
    Accessor matrices;
    if (!gltfAccessor(gltf, source, "inverseBindMatrices", 16, 16, &matrices) || !matrices.data)
        return !failed();
    if (matrices.count < skin->joint_count)
        return fail("it has %u matrices for %u joints", matrices.count, skin->joint_count);
    matrices.count = skin->joint_count;
    accessorFloats(&matrices, (float *)skin->inverse_binds, 16);
    return true;
}

bool gltfReadSkins(Gltf *gltf)
{
    Model *model = gltf->model;
    const json_t *skins = fieldArray(gltf->root, "skins"), *source;
    model->skin_count = (uint32_t)json_array_size(skins);
    model->skins = ALLOCATE(&model->arena, Skin, model->skin_count);
    size_t i;
    json_array_foreach (skins, i, source)
        if (!readSkin(gltf, source, &model->skins[i]))
            return failWithin("skin %zu", i);
    return !failed();
}

static bool readInstances(Gltf *gltf, const json_t *attributes, Node *node)
{
    Accessor translations, rotations, scales;
    if (!gltfAccessor(gltf, attributes, "TRANSLATION", 3, 3, &translations) ||
        !gltfAccessor(gltf, attributes, "ROTATION", 4, 4, &rotations) ||
        !gltfAccessor(gltf, attributes, "SCALE", 3, 3, &scales))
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
    node->instances = CLAIM(&gltf->model->arena, mat4, count);
    if (!placements || !node->instances)
        return false;
    node->instance_count = count;
    for (uint32_t i = 0; i < count; i++)
        placements[i] = emptyNode(NULL).placement;
    const size_t stride = sizeof(Placement) / sizeof(float);
    accessorFloats(&translations, placements->translation, stride);
    accessorFloats(&rotations, placements->rotation, stride);
    accessorFloats(&scales, placements->scale, stride);
    for (uint32_t i = 0; i < count; i++)
        placementMatrix(&placements[i], node->instances[i]);
    return true;
}

static bool readMeshUse(Gltf *gltf, const json_t *source, Node *node)
{
    Model *model = gltf->model;
    const Mesh *mesh = &model->meshes[node->mesh];
    if (mesh->influences)
        node->skin = fieldIndex(gltf, source, "skin", "skins");
    if (node->skin != NONE && mesh->joints_needed > model->skins[node->skin].joint_count)
        return fail("its mesh uses joint %u of a skin that has %u", mesh->joints_needed - 1,
                    model->skins[node->skin].joint_count);
    if (fieldArray(source, "weights")) {
        node->weights = CLAIM(&model->arena, float, mesh->target_count);
        if (!node->weights || !fieldNumbers(source, "weights", node->weights, mesh->target_count))
            return false;
    }
    const json_t *instancing = extensionData(source, "EXT_mesh_gpu_instancing");
    return readInstances(gltf, json_object_get(instancing, "attributes"), node);
}

/* A node without a name goes by that of what it carries. */
static void nameNode(const Gltf *gltf, const json_t *source, size_t index, Node *node)
{
    const Model *model = gltf->model;
    bool named = json_string_length(json_object_get(source, "name")) > 0;
    if (!named && node->mesh != NONE)
        node->name = model->meshes[node->mesh].name;
    else if (!named && node->lens != NONE)
        node->name = model->lenses[node->lens].name;
    else if (!named && node->light != NONE)
        node->name = model->lights[node->light].name;
    else
        node->name = nameOf(gltf, source, "node", index);
}

static bool readNode(Gltf *gltf, const json_t *source, size_t index, Node *node)
{
    fieldNumbers(source, "translation", node->placement.translation, 3);
    fieldNumbers(source, "rotation", node->placement.rotation, 4);
    fieldNumbers(source, "scale", node->placement.scale, 3);
    if (!fieldNumbers(source, "matrix", (float *)node->matrix, 16))
        placementMatrix(&node->placement, node->matrix);
    node->mesh = fieldIndex(gltf, source, "mesh", "meshes");
    node->lens = fieldIndex(gltf, source, "camera", "cameras");
    node->hidden =
        json_is_false(json_object_get(extensionData(source, "KHR_node_visibility"), "visible"));
    uint64_t light = fieldCount(extensionData(source, "KHR_lights_punctual"), "light", UINT64_MAX);
    if (light < gltf->model->light_count)
        node->light = (int)light;
    else if (light != UINT64_MAX)
        return fail("its light is not among the file's %u", gltf->model->light_count);
    nameNode(gltf, source, index, node);

    size_t i;
    const json_t *children = fieldArray(source, "children"), *entry;
    json_array_foreach (children, i, entry) {
        int child = indexInto(gltf, entry, "nodes");
        if (child == NONE)
            return false;
        int *parent = &gltf->model->nodes[child].parent;
        if (*parent != NONE && *parent != (int)index)
            return fail("node %d has a second parent, so the nodes form a cycle or no tree", child);
        *parent = (int)index;
    }
    return !failed() && (node->mesh == NONE || readMeshUse(gltf, source, node));
}

/* Marks the default scene's nodes, or every node if the file has no scenes. */
static bool markScene(const Gltf *gltf)
{
    Model *model = gltf->model;
    int chosen = fieldIndex(gltf, gltf->root, "scene", "scenes");
    const json_t *scene = elementOf(gltf, "scenes", chosen == NONE ? 0 : chosen);
    size_t i;
    const json_t *roots = fieldArray(scene, "nodes"), *entry;
    json_array_foreach (roots, i, entry) {
        int root = indexInto(gltf, entry, "nodes");
        if (root == NONE)
            return failWithin("its scene");
        model->nodes[root].in_scene = true;
    }
    for (i = 0; i < model->node_count; i++) {
        Node *node = &model->nodes[model->order[i]];
        const Node *parent = node->parent == NONE ? NULL : &model->nodes[node->parent];
        node->in_scene |= !scene || (parent && parent->in_scene);
        node->hidden |= parent && parent->hidden;
    }
    if (json_array_size(json_object_get(gltf->root, "scenes")) > 1)
        warn("Only the file's default scene is drawn; its other scenes are ignored");
    return !failed();
}

bool gltfReadNodes(Gltf *gltf)
{
    Model *model = gltf->model;
    const json_t *nodes = fieldArray(gltf->root, "nodes"), *source;
    model->nodes = CLAIM(&model->arena, Node, json_array_size(nodes));
    if (failed())
        return false;
    model->node_count = (uint32_t)json_array_size(nodes);
    size_t i;
    for (i = 0; i < model->node_count; i++)
        model->nodes[i] = emptyNode("");
    json_array_foreach (nodes, i, source)
        if (!readNode(gltf, source, i, &model->nodes[i]))
            return failWithin("node %zu", i);
    return modelOrderNodes(model) && markScene(gltf);
}
