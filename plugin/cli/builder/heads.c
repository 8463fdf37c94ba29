#include "builder/heads.h"

#include "asset/avatar.h"

#include <string.h>

/* As in "Head", "mixamorig:Head", "Bip01 Head", "DEF-head" and "J_Bip_C_Head". */
static bool is_named_head(const char *name)
{
    const char *word = name + strlen(name);
    while (word > name && !strchr(":|_-. ", word[-1]))
        word--;
    return same_letters(word, "head") || strcmp(name, "頭") == 0;
}

bool heads_find(Heads *heads, const Asset *asset)
{
    *heads = (Heads){0};
    const int known = asset->avatar ? asset->avatar->head : NONE;
    if (known == NONE && !asset->skin_count)
        return true;
    const Playback still = playback_of(NULL, 0);
    if (!pose_init(&heads->rest, asset, &still))
        return false;
    pose_evaluate(&heads->rest, asset, &still, 0);
    int *above = heads->above = ALLOCATE(&heads->rest.arena, int, asset->node_count);
    for (uint32_t i = 0; i < asset->node_count; i++)
        above[i] = (int)i == known ? known : NONE;
    for (uint32_t s = 0; s < asset->skin_count && known == NONE; s++)
        for (uint32_t j = 0; j < asset->skins[s].joint_count; j++) {
            const int joint = asset->skins[s].joints[j];
            above[joint] = is_named_head(asset->nodes[joint].name) ? joint : NONE;
        }
    for (uint32_t i = 0; i < asset->node_count; i++) {
        const int node = asset->order[i], parent = asset->nodes[node].parent;
        if (parent != NONE && above[parent] != NONE)
            above[node] = above[parent];
    }
    return true;
}

static int head_that_moves(const Heads *heads, const Asset *asset, int index)
{
    const Node *node = &asset->nodes[index];
    if (node->skin == NONE)
        return heads->above[index];
    const Mesh *mesh = &asset->meshes[node->mesh];
    const int *joints = asset->skins[node->skin].joints;
    for (size_t i = 0; i < (size_t)mesh->vertex_count * mesh->influences; i++)
        if (mesh->joint_weights[i] > 0.25f && heads->above[joints[mesh->joints[i]]] != NONE)
            return heads->above[joints[mesh->joints[i]]];
    return NONE;
}

/* The library takes these with Y up. One that is left at its default stays open to a material. */
static bool send_axis(InkScene *scene, InkId object, const char *key, vec3 axis, vec3 usual,
                      bool z_up)
{
    vec3 y_up = {axis[0], z_up ? axis[2] : axis[1], z_up ? -axis[1] : axis[2]};
    return !(glm_vec3_distance(y_up, usual) > 1e-3f) ||
           succeeded(inkSetNumbers(scene, object, key, y_up, 3, library_error()));
}

bool heads_send(const Heads *heads, const Asset *asset, int node, InkScene *scene, InkId object)
{
    const int head = heads->above ? head_that_moves(heads, asset, node) : NONE;
    if (head == NONE)
        return true;
    mat4 to_world, to_mesh;
    pose_instance(&heads->rest, asset, node, 0, to_world);
    glm_mat4_inv(to_world, to_mesh);
    const bool z_up = asset->z_up;
    vec3 up, forward, joint;
    glm_mat4_mulv3(to_mesh, z_up ? GLM_ZUP : GLM_YUP, 0, up);
    glm_mat4_mulv3(to_mesh, z_up ? (vec3){0, -1, 0} : GLM_ZUP, 0, forward);
    glm_mat4_mulv3(to_mesh, heads->rest.world[head][3], 1, joint);
    glm_vec3_normalize(up);
    glm_vec3_normalize(forward);
    const float neck = glm_vec3_dot(joint, up);
    if (!(fabsf(neck) < 1e9f))
        return true;
    /* Only a VRM is sure to face the front. */
    return succeeded(inkSetNumbers(scene, object, "face.neck", &neck, 1, library_error())) &&
           send_axis(scene, object, "face.up", up, GLM_YUP, z_up) &&
           (!asset->avatar || send_axis(scene, object, "face.forward", forward, GLM_ZUP, z_up));
}
