#include "asset/triangulate.h"
#include "base/report.h"
#include "image/display.h"
#include "imported/convert.h"

#include <string.h>

static bool copy_attribute(Asset *asset, Mesh *mesh, int attribute, size_t first,
                           const struct aiVector3D *values, size_t count)
{
    float *out = values ? mesh_attribute(asset, mesh, attribute) : NULL;
    size_t width = attribute_width(attribute);
    for (size_t i = 0; out && i < count; i++)
        memcpy(out + (first + i) * width, &values[i], width * sizeof *out);
    return !failed();
}

static bool copy_vertices(Asset *asset, const struct aiMesh *part, size_t first, Mesh *mesh)
{
    size_t count = part->mNumVertices;
    bool ok = copy_attribute(asset, mesh, POSITION, first, part->mVertices, count) &&
              copy_attribute(asset, mesh, NORMAL, first, part->mNormals, count);
    for (int set = 0; set < INK_MAX_UV_SETS && set < AI_MAX_NUMBER_OF_TEXTURECOORDS && ok; set++)
        ok = copy_attribute(asset, mesh, UV + set, first, part->mTextureCoords[set], count);
    float *colors = ok && part->mColors[0] ? mesh_attribute(asset, mesh, COLOR) : NULL;
    for (size_t i = 0; colors && i < count; i++) {
        struct aiColor4D c = part->mColors[0][i];
        vec4 linear = {linear_from_srgb(c.r), linear_from_srgb(c.g), linear_from_srgb(c.b), c.a};
        memcpy(colors + 4 * (first + i), linear, sizeof linear);
    }
    if (part->mNumAnimMeshes)
        warn("The blend shapes of '%s' are ignored; export glTF to keep them", mesh->name);
    return !failed();
}

static bool copy_bones(Import *import, const struct aiMesh *part, size_t first, Mesh *mesh,
                       Skin *skin)
{
    for (unsigned b = 0; b < part->mNumBones; b++) {
        const struct aiBone *bone = part->mBones[b];
        uint32_t joint = skin->joint_count++;
        skin->joints[joint] = number_of(import->node_numbers, bone->mName.data);
        if (skin->joints[joint] == NONE)
            return fail("the bone '%s' is missing", bone->mName.data);
        convert_matrix(&bone->mOffsetMatrix, skin->inverse_binds[joint]);
        for (unsigned w = 0; w < bone->mNumWeights; w++) {
            if (bone->mWeights[w].mVertexId >= part->mNumVertices)
                continue;
            size_t slot = (first + bone->mWeights[w].mVertexId) * MAX_INFLUENCES;
            for (int i = 1; i < MAX_INFLUENCES && mesh->joint_weights[slot] != 0; i++)
                slot++;
            mesh->joints[slot] = joint;
            mesh->joint_weights[slot] = bone->mWeights[w].mWeight;
        }
    }
    return true;
}

static bool allocate(Import *import, const struct aiNode *source, Node *node, Mesh *mesh)
{
    Asset *asset = import->asset;
    uint64_t vertices = 0, triangles = 0, bones = 0;
    for (unsigned i = 0; i < source->mNumMeshes; i++) {
        const struct aiMesh *part = import->scene->mMeshes[source->mMeshes[i]];
        vertices += part->mNumVertices;
        bones += part->mNumBones;
        for (unsigned f = 0; f < part->mNumFaces; f++)
            triangles += part->mFaces[f].mNumIndices > 2 ? part->mFaces[f].mNumIndices - 2 : 0;
        if (part->mPrimitiveTypes & (aiPrimitiveType_POINT | aiPrimitiveType_LINE))
            warn("Points and lines are ignored, as they have no surface");
    }
    *mesh = (Mesh){.name = node->name, .slot_count = source->mNumMeshes};
    if (!mesh_allocate(asset, mesh, vertices, triangles) || !bones)
        return !failed();
    node->skin = (int)asset->skin_count++;
    asset->skins[node->skin] = (Skin){.joints = ALLOCATE(&asset->arena, int, bones),
                                      .inverse_binds = ALLOCATE(&asset->arena, mat4, bones)};
    mesh->influences = MAX_INFLUENCES;
    mesh->joints = CLAIM(&asset->arena, uint32_t, vertices * MAX_INFLUENCES);
    mesh->joint_weights = CLAIM(&asset->arena, float, vertices *MAX_INFLUENCES);
    return !failed();
}

/* The earlier node with the very same meshes, or NULL after noting this one as their user. */
static const Node *earlier_user(Import *import, const struct aiNode *source, const Node *node)
{
    const char *key = (const char *)source->mMeshes;
    size_t length = source->mNumMeshes * sizeof *source->mMeshes;
    const json_t *user = json_object_getn(import->mesh_users, key, length);
    if (user)
        return &import->asset->nodes[json_integer_value(user)];
    json_object_setn_new_nocheck(import->mesh_users, key, length,
                                 json_integer(node - import->asset->nodes));
    return NULL;
}

static void copy_faces(const struct aiMesh *part, size_t first, uint32_t slot, Mesh *mesh,
                       size_t *triangle)
{
    for (const struct aiFace *face = part->mFaces; face < part->mFaces + part->mNumFaces; face++) {
        if (face->mNumIndices < 3)
            continue;
        uint32_t *corners = mesh->triangles + 3 * *triangle;
        triangulate(mesh->vertices.values[POSITION] + 3 * first, face->mIndices, face->mNumIndices,
                    corners);
        for (unsigned t = 2; t < face->mNumIndices; t++, ++*triangle) {
            for (int c = 0; c < 3; c++, corners++)
                *corners = (uint32_t)first + face->mIndices[*corners];
            if (mesh->slots)
                mesh->slots[*triangle] = slot;
        }
    }
}

bool convert_meshes(Import *import, const struct aiNode *source, Node *node)
{
    Asset *asset = import->asset;
    const Node *twin = earlier_user(import, source, node);
    if (twin) {
        node->mesh = twin->mesh;
        node->skin = twin->skin;
        return true;
    }
    node->mesh = (int)asset->mesh_count++;
    Mesh *mesh = &asset->meshes[node->mesh];
    if (!allocate(import, source, node, mesh))
        return false;
    size_t first = 0, triangle = 0;
    for (unsigned slot = 0; slot < source->mNumMeshes; slot++) {
        const struct aiMesh *part = import->scene->mMeshes[source->mMeshes[slot]];
        mesh->materials[slot] = (int)part->mMaterialIndex;
        if (!copy_vertices(asset, part, first, mesh) ||
            (node->skin != NONE &&
             !copy_bones(import, part, first, mesh, &asset->skins[node->skin])))
            return false;
        copy_faces(part, first, slot, mesh, &triangle);
        first += part->mNumVertices;
    }
    return true;
}
