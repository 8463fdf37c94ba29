/* The node tree, and the order of conversion. */
#include "imported/import.h"

#include "base/files.h"
#include "imported/convert.h"

#include <assimp/cimport.h>
#include <string.h>

bool isAssimpFormat(const char *path)
{
    return hasExtension(path, "obj") || hasExtension(path, "fbx") || hasExtension(path, "ply") ||
           hasExtension(path, "stl");
}

void convertMatrix(const struct aiMatrix4x4 *source, mat4 matrix)
{
    memcpy(matrix, source, sizeof(mat4));
    glm_mat4_transpose(matrix);
}

int numberOf(const json_t *numbers, const char *name)
{
    const json_t *number = json_object_get(numbers, name);
    return number ? (int)json_integer_value(number) : NONE;
}

static bool countNodes(const struct aiNode *node, int depth, uint32_t *count)
{
    if (depth > MAX_NODE_DEPTH)
        return fail("its nodes are nested deeper than the limit of %d", MAX_NODE_DEPTH);
    ++*count;
    for (unsigned i = 0; i < node->mNumChildren; i++)
        if (!countNodes(node->mChildren[i], depth + 1, count))
            return false;
    return true;
}

static void convertNode(Import *import, const struct aiNode *source, int parent, Node *node)
{
    /* Assimp makes up names such as <PLYRoot> for what has none. */
    const char *name = source->mName.data;
    if (!*name || *name == '<' || strcmp(name, "defaultobject") == 0)
        name = fileNameOf(import->path);
    *node = emptyNode(validText(&import->model->arena, name));
    node->parent = parent;
    node->in_scene = true;
    convertMatrix(&source->mTransformation, node->matrix);
    struct aiVector3D scale, position;
    struct aiQuaternion rotation;
    aiDecomposeMatrix(&source->mTransformation, &scale, &rotation, &position);
    node->placement = (Placement){{rotation.x, rotation.y, rotation.z, rotation.w},
                                  {position.x, position.y, position.z},
                                  {scale.x, scale.y, scale.z}};
    json_object_set_new_nocheck(import->node_numbers, source->mName.data,
                                json_integer(node - import->model->nodes));
}

static bool convertNodes(Import *import)
{
    Model *model = import->model;
    uint32_t count = 0;
    if (!countNodes(import->scene->mRootNode, 1, &count))
        return false;
    model->nodes = ALLOCATE(&model->arena, Node, count);
    model->meshes = ALLOCATE(&model->arena, Mesh, count);
    model->skins = ALLOCATE(&model->arena, Skin, count);
    const struct aiNode **sources = ALLOCATE(&import->scratch, const struct aiNode *, count);
    sources[0] = import->scene->mRootNode;
    convertNode(import, sources[0], NONE, &model->nodes[model->node_count++]);
    for (uint32_t i = 0; i < model->node_count; i++) {
        for (unsigned c = 0; c < sources[i]->mNumChildren; c++) {
            sources[model->node_count] = sources[i]->mChildren[c];
            convertNode(import, sources[i]->mChildren[c], (int)i,
                        &model->nodes[model->node_count++]);
        }
    }
    for (uint32_t i = 0; i < model->node_count; i++)
        if (sources[i]->mNumMeshes && !convertMeshes(import, sources[i], &model->nodes[i]))
            return failWithin("in '%s'", model->nodes[i].name);
    return modelOrderNodes(model);
}

static bool declaresZUp(const struct aiMetadata *metadata)
{
    for (unsigned i = 0; metadata && i < metadata->mNumProperties; i++)
        if (strcmp(metadata->mKeys[i].data, "UpAxis") == 0 &&
            metadata->mValues[i].mType == AI_INT32)
            return *(const int32_t *)metadata->mValues[i].mData == 2;
    return false;
}

bool assimpRead(Model *model, Bytes file, const char *path)
{
    Import import = {.model = model,
                     .path = path,
                     .folder = folderOf(&model->arena, path),
                     .file = file,
                     .node_numbers = json_object(),
                     .image_numbers = json_object(),
                     .mesh_users = json_object()};
    model->arena.allowance = allowanceFor(file.size);
    bool ok = importScene(&import) && convertMaterials(&import) && convertNodes(&import) &&
              convertClips(&import);
    if (ok) {
        model->z_up = declaresZUp(import.scene->mMetaData);
        if (import.scene->mNumCameras || import.scene->mNumLights)
            warn("The cameras and lights in '%s' are ignored; export glTF to keep them", path);
    }
    aiReleaseImport(import.scene);
    json_decref(import.node_numbers);
    json_decref(import.image_numbers);
    json_decref(import.mesh_users);
    arenaRelease(&import.scratch);
    return ok;
}
