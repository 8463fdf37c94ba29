/* The node tree, and the order of conversion. */
#include "imported/import.h"

#include "base/files.h"
#include "imported/convert.h"

#include <assimp/cimport.h>
#include <string.h>

bool is_assimp_format(const char *path)
{
    return has_extension(path, "obj") || has_extension(path, "fbx") || has_extension(path, "ply") ||
           has_extension(path, "stl");
}

void convert_matrix(const struct aiMatrix4x4 *source, mat4 matrix)
{
    memcpy(matrix, source, sizeof(mat4));
    glm_mat4_transpose(matrix);
}

int number_of(const json_t *numbers, const char *name)
{
    const json_t *number = json_object_get(numbers, name);
    return number ? (int)json_integer_value(number) : NONE;
}

static bool count_nodes(const struct aiNode *node, int depth, uint32_t *count)
{
    if (depth > MAX_NODE_DEPTH)
        return fail("its nodes are nested deeper than the limit of %d", MAX_NODE_DEPTH);
    ++*count;
    for (unsigned i = 0; i < node->mNumChildren; i++)
        if (!count_nodes(node->mChildren[i], depth + 1, count))
            return false;
    return true;
}

static void convert_node(Import *import, const struct aiNode *source, int parent, Node *node)
{
    /* Assimp makes up names such as <PLYRoot> for what has none. */
    const char *name = source->mName.data;
    if (!*name || *name == '<' || strcmp(name, "defaultobject") == 0)
        name = file_name_of(import->path);
    *node = empty_node(valid_text(&import->model->arena, name));
    node->parent = parent;
    node->in_scene = true;
    convert_matrix(&source->mTransformation, node->matrix);
    struct aiVector3D scale, position;
    struct aiQuaternion rotation;
    aiDecomposeMatrix(&source->mTransformation, &scale, &rotation, &position);
    node->placement = (Placement){{rotation.x, rotation.y, rotation.z, rotation.w},
                                  {position.x, position.y, position.z},
                                  {scale.x, scale.y, scale.z}};
    json_object_set_new_nocheck(import->node_numbers, source->mName.data,
                                json_integer(node - import->model->nodes));
}

static bool convert_nodes(Import *import)
{
    Model *model = import->model;
    uint32_t count = 0;
    if (!count_nodes(import->scene->mRootNode, 1, &count))
        return false;
    model->nodes = ALLOCATE(&model->arena, Node, count);
    model->meshes = ALLOCATE(&model->arena, Mesh, count);
    model->skins = ALLOCATE(&model->arena, Skin, count);
    const struct aiNode **sources = ALLOCATE(&import->scratch, const struct aiNode *, count);
    sources[0] = import->scene->mRootNode;
    convert_node(import, sources[0], NONE, &model->nodes[model->node_count++]);
    for (uint32_t i = 0; i < model->node_count; i++) {
        for (unsigned c = 0; c < sources[i]->mNumChildren; c++) {
            sources[model->node_count] = sources[i]->mChildren[c];
            convert_node(import, sources[i]->mChildren[c], (int)i,
                         &model->nodes[model->node_count++]);
        }
    }
    for (uint32_t i = 0; i < model->node_count; i++)
        if (sources[i]->mNumMeshes && !convert_meshes(import, sources[i], &model->nodes[i]))
            return fail_within("in '%s'", model->nodes[i].name);
    return model_order_nodes(model);
}

static bool declares_z_up(const struct aiMetadata *metadata)
{
    for (unsigned i = 0; metadata && i < metadata->mNumProperties; i++)
        if (strcmp(metadata->mKeys[i].data, "UpAxis") == 0 &&
            metadata->mValues[i].mType == AI_INT32)
            return *(const int32_t *)metadata->mValues[i].mData == 2;
    return false;
}

bool assimp_read(Model *model, Bytes file, const char *path)
{
    Import import = {.model = model,
                     .path = path,
                     .folder = folder_of(&model->arena, path),
                     .file = file,
                     .node_numbers = json_object(),
                     .image_numbers = json_object(),
                     .mesh_users = json_object()};
    model->arena.allowance = allowance_for(file.size);
    bool ok = import_scene(&import) && convert_materials(&import) && convert_nodes(&import) &&
              convert_clips(&import);
    if (ok) {
        model->z_up = declares_z_up(import.scene->mMetaData);
        if (import.scene->mNumCameras || import.scene->mNumLights)
            warn("The cameras and lights in '%s' are ignored; export glTF to keep them", path);
    }
    aiReleaseImport(import.scene);
    json_decref(import.node_numbers);
    json_decref(import.image_numbers);
    json_decref(import.mesh_users);
    arena_release(&import.scratch);
    return ok;
}
