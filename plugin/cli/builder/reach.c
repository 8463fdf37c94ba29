#include "builder/reach.h"

enum { POSES_A_SECOND = 24, MAX_POSES = 48 };

typedef struct Box {
    vec3 corners[2];
    bool known;
} Box;

/* Returns whether the point reaches further than any so far, and notes it if `keep`. */
static bool extend(Reach *reach, mat4 matrix, const float *point, bool keep)
{
    double p[3];
    for (int i = 0; i < 3; i++)
        p[i] = (double)matrix[0][i] * point[0] + (double)matrix[1][i] * point[1] +
               (double)matrix[2][i] * point[2] + matrix[3][i] - reach->origin[i];
    if (!(fabs(p[0]) + fabs(p[1]) + fabs(p[2]) < FLT_MAX))
        return !keep;
    int up = reach->up, a = (up + 1) % 3, b = (up + 2) % 3;
    bool further = false;
    for (int i = 0; i < REACH_DIRECTIONS; i++) {
        const double *d = reach->directions[i];
        double level = reach->spins
                           ? sqrt((d[a] * d[a] + d[b] * d[b]) * (p[a] * p[a] + p[b] * p[b]))
                           : d[a] * p[a] + d[b] * p[b];
        double distance = level + d[up] * p[up];
        further |= distance > reach->furthest[i];
        if (keep && distance > reach->furthest[i])
            reach->furthest[i] = distance;
    }
    return further;
}

static Box box_of(const float *positions, size_t count)
{
    Box box = {{{FLT_MAX, FLT_MAX, FLT_MAX}, {-FLT_MAX, -FLT_MAX, -FLT_MAX}}, true};
    for (size_t i = 0; i < 3 * count; i++) {
        if (positions[i] < box.corners[0][i % 3])
            box.corners[0][i % 3] = positions[i];
        if (positions[i] > box.corners[1][i % 3])
            box.corners[1][i % 3] = positions[i];
    }
    return box;
}

/* Spares the vertices of nearly all instances in a crowd. */
static bool may_extend(Reach *reach, mat4 matrix, const Box *box)
{
    for (int i = 0; i < 8; i++) {
        vec3 corner = {box->corners[i & 1][0], box->corners[i >> 1 & 1][1],
                       box->corners[i >> 2][2]};
        if (extend(reach, matrix, corner, false))
            return true;
    }
    return false;
}

static bool extend_by_node(Reach *reach, const Asset *asset, const Pose *pose, int index,
                           Box *boxes)
{
    const Node *node = &asset->nodes[index];
    const Mesh *mesh = &asset->meshes[node->mesh];
    Arena scratch = {0};
    Vertices vertices;
    bool ok = pose_vertices(pose, asset, index, &scratch, &vertices);
    const float *positions = vertices.values[POSITION];
    Box own = {0}, *box = positions == mesh->vertices.values[POSITION] ? &boxes[node->mesh] : &own;
    if (ok && !box->known)
        *box = box_of(positions, mesh->vertex_count);
    for (uint32_t i = 0; ok && i < node->instance_count; i++) {
        mat4 matrix;
        if (pose_instance(pose, asset, index, i, matrix) && may_extend(reach, matrix, box))
            for (size_t v = 0; v < mesh->vertex_count; v++)
                extend(reach, matrix, positions + 3 * v, true);
    }
    arena_release(&scratch);
    return ok;
}

bool measure_reach(const Asset *asset, const Playback *playback, Reach *reach)
{
    for (int i = 0; i < REACH_DIRECTIONS; i++)
        reach->furthest[i] = -INFINITY;
    Pose poses[2] = {0};
    bool ok = pose_init(&poses[0], asset, playback) && pose_init(&poses[1], asset, playback);
    Box *boxes = ALLOCATE(&poses[0].arena, Box, asset->mesh_count);
    int steps = (int)fmin(ceil(playback->duration * POSES_A_SECOND), MAX_POSES);
    for (int step = 0; step <= steps && ok; step++) {
        Pose *pose = &poses[step % 2], *last = &poses[1 - step % 2];
        pose_evaluate(pose, asset, playback, step ? playback->duration * step / steps : 0);
        for (int i = 0; i < (int)asset->node_count && ok; i++)
            if (node_triangles(asset, &asset->nodes[i]) &&
                (!step || pose_moves_node(last, pose, i) ||
                 pose_changes_shape(last, pose, asset, i)))
                ok = extend_by_node(reach, asset, pose, i, boxes);
    }
    arena_release(&poses[0].arena);
    arena_release(&poses[1].arena);
    return ok;
}
