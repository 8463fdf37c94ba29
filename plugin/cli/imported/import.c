/* The node tree, and the order of conversion. */
#include "imported/import.h"

#include "base/files.h"
#include "base/report.h"
#include "imported/convert.h"

#include <assimp/cimport.h>
#include <string.h>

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
    *node = empty_node(valid_text(&import->asset->arena, name));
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
                                json_integer(node - import->asset->nodes));
}

static bool convert_nodes(Import *import)
{
    Asset *asset = import->asset;
    uint32_t count = 0;
    if (!count_nodes(import->scene->mRootNode, 1, &count))
        return false;
    asset->nodes = ALLOCATE(&asset->arena, Node, count);
    asset->meshes = ALLOCATE(&asset->arena, Mesh, count);
    asset->skins = ALLOCATE(&asset->arena, Skin, count);
    const struct aiNode **sources = ALLOCATE(&import->scratch, const struct aiNode *, count);
    sources[0] = import->scene->mRootNode;
    convert_node(import, sources[0], NONE, &asset->nodes[asset->node_count++]);
    for (uint32_t i = 0; i < asset->node_count; i++) {
        for (unsigned c = 0; c < sources[i]->mNumChildren; c++) {
            sources[asset->node_count] = sources[i]->mChildren[c];
            convert_node(import, sources[i]->mChildren[c], (int)i,
                         &asset->nodes[asset->node_count++]);
        }
    }
    for (uint32_t i = 0; i < asset->node_count; i++)
        if (sources[i]->mNumMeshes && !convert_meshes(import, sources[i], &asset->nodes[i]))
            return fail_within("in '%s'", asset->nodes[i].name);
    return asset_order_nodes(asset);
}

bool assimp_read(Asset *asset, Bytes file, const char *path)
{
    Import import = {.asset = asset,
                     .path = path,
                     .folder = folder_of(&asset->arena, path),
                     .file = file,
                     .node_numbers = json_object(),
                     .image_numbers = json_object(),
                     .mesh_users = json_object()};
    asset->arena.allowance = allowance_for(file.size);
    bool ok = import_scene(&import) && convert_materials(&import) && convert_nodes(&import) &&
              convert_clips(&import);
    if (ok) {
        asset->z_up = has_extension(path, "3mf"); /* Assimp turns the others itself */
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
