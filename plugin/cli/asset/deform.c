/* Morph targets and skins. */
#include "asset/pose.h"

#include <string.h>

/* The array, as a copy that may be changed. */
static float *own_array(const Mesh *mesh, Arena *arena, Vertices *vertices, int attribute)
{
    const float *original = mesh->vertices.values[attribute];
    if (original && vertices->values[attribute] == original) {
        size_t count = (size_t)mesh->vertex_count * attribute_width(attribute);
        float *copy = CLAIM(arena, float, count);
        vertices->values[attribute] = copy ? memcpy(copy, original, count * sizeof *copy) : NULL;
    }
    return vertices->values[attribute];
}

static void morph(const Mesh *mesh, const float *weights, Arena *arena, Vertices *vertices)
{
    for (uint32_t t = 0; t < mesh->target_count; t++) {
        for (int attribute = 0; attribute < ATTRIBUTE_COUNT && weights[t] != 0; attribute++) {
            const float *differences = mesh->targets[t].values[attribute];
            float *values = differences ? own_array(mesh, arena, vertices, attribute) : NULL;
            size_t count = values ? (size_t)mesh->vertex_count * attribute_width(attribute) : 0;
            for (size_t i = 0; i < count; i++)
                values[i] += weights[t] * differences[i];
        }
    }
}

/* Weights are normalised, as files round them. False if no joint holds the vertex. */
static bool blend_joints(const Mesh *mesh, size_t vertex, mat4 *joints, mat4 blend)
{
    float total = 0;
    glm_mat4_zero(blend);
    for (size_t i = vertex * mesh->influences; i < (vertex + 1) * mesh->influences; i++) {
        float weight = mesh->joint_weights[i];
        if (weight == 0)
            continue;
        for (int column = 0; column < 4; column++)
            glm_vec4_muladds(joints[mesh->joints[i]][column], weight, blend[column]);
        total += weight;
    }
    glm_mat4_scale(blend, 1 / total);
    return total != 0;
}

/* The cofactors are the inverse transpose but for a factor, and exist for any matrix. */
static void transform_normal(mat4 matrix, float *normal)
{
    mat3 cofactors;
    for (int axis = 0; axis < 3; axis++)
        glm_vec3_cross(matrix[(axis + 1) % 3], matrix[(axis + 2) % 3], cofactors[axis]);
    glm_mat3_mulv(cofactors, normal, normal);
    glm_vec3_normalize(normal);
}

static void apply_skin(const Pose *pose, const Asset *asset, int node, Arena *arena,
                       Vertices *vertices)
{
    const Mesh *mesh = &asset->meshes[asset->nodes[node].mesh];
    const Skin *skin = &asset->skins[asset->nodes[node].skin];
    mat4 *joints = ALLOCATE(arena, mat4, skin->joint_count);
    for (uint32_t j = 0; j < skin->joint_count; j++)
        glm_mat4_mul(pose->world[skin->joints[j]], skin->inverse_binds[j], joints[j]);

    float *positions = own_array(mesh, arena, vertices, POSITION);
    float *normals = own_array(mesh, arena, vertices, NORMAL);
    float *tangents = own_array(mesh, arena, vertices, TANGENT);
    for (size_t v = 0; positions && v < mesh->vertex_count; v++) {
        mat4 blend;
        if (!blend_joints(mesh, v, joints, blend))
            glm_mat4_copy(pose->world[node], blend);
        glm_mat4_mulv3(blend, positions + 3 * v, 1, positions + 3 * v);
        if (normals)
            transform_normal(blend, normals + 3 * v);
        if (tangents) {
            glm_mat4_mulv3(blend, tangents + 4 * v, 0, tangents + 4 * v);
            glm_vec3_normalize(tangents + 4 * v);
        }
    }
}

bool pose_vertices(const Pose *pose, const Asset *asset, int node, Arena *arena, Vertices *vertices)
{
    const Mesh *mesh = &asset->meshes[asset->nodes[node].mesh];
    *vertices = mesh->vertices;
    morph(mesh, pose->weights[node], arena, vertices);
    if (asset->nodes[node].skin != NONE)
        apply_skin(pose, asset, node, arena, vertices);
    return !failed();
}

bool pose_changes_shape(const Pose *a, const Pose *b, const Asset *asset, int node)
{
    const Node *source = &asset->nodes[node];
    for (uint32_t t = 0; t < asset->meshes[source->mesh].target_count; t++)
        if (a->weights[node][t] != b->weights[node][t])
            return true;
    if (source->skin == NONE)
        return false;
    const Skin *skin = &asset->skins[source->skin];
    for (uint32_t j = 0; j < skin->joint_count; j++)
        if (pose_moves_node(a, b, skin->joints[j]))
            return true;
    return pose_moves_node(a, b, node);
}
