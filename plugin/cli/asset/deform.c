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

/* A joint's matrix as a stretch, and then a rigid motion as a dual quaternion. */
typedef struct DualJoint {
    mat4 stretch;
    versor real, dual;
} DualJoint;

static void rigid_matrix(versor real, versor dual, mat4 matrix)
{
    versor inverse, shift;
    glm_quat_conjugate(real, inverse);
    glm_quat_mul(dual, inverse, shift);
    glm_quat_mat4(real, matrix);
    glm_vec3_scale(shift, 2, matrix[3]);
}

static void split_joint(mat4 matrix, DualJoint *joint)
{
    mat4 rigid = GLM_MAT4_IDENTITY_INIT;
    glm_vec3_normalize_to(matrix[0], rigid[0]);
    glm_vec3_crossn(matrix[0], matrix[1], rigid[2]);
    glm_vec3_cross(rigid[2], rigid[0], rigid[1]);
    glm_mat4_quat(rigid, joint->real);
    glm_quat_normalize(joint->real);
    versor shift = {matrix[3][0] / 2, matrix[3][1] / 2, matrix[3][2] / 2, 0};
    glm_quat_mul(shift, joint->real, joint->dual);
    rigid_matrix(joint->real, joint->dual, rigid);
    glm_inv_tr(rigid);
    glm_mat4_mul(rigid, matrix, joint->stretch);
}

/* Kavan et al. 2008, "Geometric Skinning with Approximate Dual Quaternion Blending". */
static void blend_dual_joints(const Mesh *mesh, size_t vertex, DualJoint *joints, mat4 blend)
{
    DualJoint sum = {0};
    float total = 0;
    for (size_t i = vertex * mesh->influences; i < (vertex + 1) * mesh->influences; i++) {
        float weight = mesh->joint_weights[i];
        if (weight == 0)
            continue;
        DualJoint *joint = &joints[mesh->joints[i]];
        float near_way = glm_quat_dot(sum.real, joint->real) < 0 ? -weight : weight;
        glm_vec4_muladds(joint->real, near_way, sum.real);
        glm_vec4_muladds(joint->dual, near_way, sum.dual);
        for (int column = 0; column < 4; column++)
            glm_vec4_muladds(joint->stretch[column], weight, sum.stretch[column]);
        total += weight;
    }
    glm_vec4_divs(sum.dual, glm_quat_norm(sum.real), sum.dual);
    glm_quat_normalize(sum.real);
    glm_mat4_scale(sum.stretch, 1 / total);
    mat4 dual;
    rigid_matrix(sum.real, sum.dual, dual);
    glm_mat4_mul(dual, sum.stretch, dual);
    for (int column = 0; column < 4; column++)
        glm_vec4_lerp(blend[column], dual[column], mesh->dual_shares[vertex], blend[column]);
}

/* The matrices that carry one node's vertices into the world. */
typedef struct Rig {
    const Mesh *mesh;
    mat4 *joints, *node;
    DualJoint *dual_joints;
    bool mirrors; /* any of them */
} Rig;

static bool is_mirror(mat4 matrix)
{
    vec3 normal;
    glm_vec3_cross(matrix[0], matrix[1], normal);
    return glm_vec3_dot(normal, matrix[2]) < 0;
}

static Rig rig_of(const Pose *pose, const Asset *asset, int node, Arena *arena)
{
    const Skin *skin = &asset->skins[asset->nodes[node].skin];
    Rig rig = {.mesh = &asset->meshes[asset->nodes[node].mesh],
               .joints = ALLOCATE(arena, mat4, skin->joint_count),
               .node = &pose->world[node],
               .mirrors = is_mirror(pose->world[node])};
    if (rig.mesh->dual_shares)
        rig.dual_joints = ALLOCATE(arena, DualJoint, skin->joint_count);
    for (uint32_t j = 0; j < skin->joint_count; j++) {
        glm_mat4_mul(pose->world[skin->joints[j]], skin->inverse_binds[j], rig.joints[j]);
        rig.mirrors |= is_mirror(rig.joints[j]);
        if (rig.dual_joints)
            split_joint(rig.joints[j], &rig.dual_joints[j]);
    }
    return rig;
}

static void vertex_matrix(const Rig *rig, size_t vertex, mat4 matrix)
{
    if (!blend_joints(rig->mesh, vertex, rig->joints, matrix))
        glm_mat4_copy(*rig->node, matrix);
    else if (rig->dual_joints)
        blend_dual_joints(rig->mesh, vertex, rig->dual_joints, matrix);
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
    const Rig rig = rig_of(pose, asset, node, arena);
    const Mesh *mesh = rig.mesh;
    float *positions = own_array(mesh, arena, vertices, POSITION);
    float *normals = own_array(mesh, arena, vertices, NORMAL);
    float *tangents = own_array(mesh, arena, vertices, TANGENT);
    for (size_t v = 0; positions && v < mesh->vertex_count; v++) {
        mat4 blend;
        vertex_matrix(&rig, v, blend);
        bool mirrored = rig.mirrors && is_mirror(blend);
        glm_mat4_mulv3(blend, positions + 3 * v, 1, positions + 3 * v);
        if (normals)
            transform_normal(blend, normals + 3 * v);
        if (normals && mirrored)
            glm_vec3_negate(normals + 3 * v);
        if (tangents) {
            glm_mat4_mulv3(blend, tangents + 4 * v, 0, tangents + 4 * v);
            glm_vec3_normalize(tangents + 4 * v);
            tangents[4 * v + 3] *= mirrored ? -1 : 1;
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

const uint32_t *pose_triangles(const Pose *pose, const Asset *asset, int node, Arena *arena)
{
    const Mesh *mesh = &asset->meshes[asset->nodes[node].mesh];
    const Rig rig = asset->nodes[node].skin == NONE ? (Rig){0} : rig_of(pose, asset, node, arena);
    if (!rig.mirrors)
        return mesh->triangles;
    uint32_t *triangles = CLAIM(arena, uint32_t, 3 * (size_t)mesh->triangle_count);
    for (size_t t = 0; triangles && t < mesh->triangle_count; t++) {
        const uint32_t *corners = mesh->triangles + 3 * t;
        mat4 matrix;
        vertex_matrix(&rig, corners[0], matrix);
        bool mirrored = is_mirror(matrix);
        for (size_t c = 0; c < 3; c++)
            triangles[3 * t + c] = corners[mirrored ? (3 - c) % 3 : c];
    }
    return triangles;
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
