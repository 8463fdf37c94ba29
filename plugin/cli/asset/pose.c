#include "asset/pose.h"

#include <string.h>

/* A node's place with its scale apart, for children that do not inherit the whole matrix. */
typedef struct Heritage {
    mat4 unscaled;
    vec3 scale;
    vec3 beyond; /* the part of the scale that came from above */
} Heritage;

Playback playback_of(const Clip *clips, uint32_t count)
{
    Playback playback = {clips, count, 0};
    for (uint32_t i = 0; i < count; i++)
        playback.duration = fmax(playback.duration, clips[i].duration);
    return playback;
}

bool clips_are_independent(const Asset *asset)
{
    Arena arena = {0};
    uint8_t *driven = ALLOCATE(&arena, uint8_t, asset->node_count);
    bool independent = true;
    for (uint32_t c = 0; c < asset->clip_count; c++) {
        for (uint32_t t = 0; t < asset->clips[c].track_count; t++) {
            const Track *track = &asset->clips[c].tracks[t];
            independent &= !(driven[track->node] & 1u << track->property);
            driven[track->node] |= 1u << track->property;
        }
    }
    arena_release(&arena);
    return independent;
}

bool pose_init(Pose *pose, const Asset *asset, const Playback *playback)
{
    *pose = (Pose){.arena.allowance = asset->arena.allowance};
    pose->world = ALLOCATE(&pose->arena, mat4, asset->node_count);
    pose->weights = ALLOCATE(&pose->arena, float *, asset->node_count);
    pose->placements = ALLOCATE(&pose->arena, Placement, asset->node_count);
    pose->visibilities = ALLOCATE(&pose->arena, float, asset->node_count);
    pose->visible = ALLOCATE(&pose->arena, bool, asset->node_count);
    pose->placed_by_clip = ALLOCATE(&pose->arena, bool, asset->node_count);
    pose->morphed_by_clip = ALLOCATE(&pose->arena, bool, asset->node_count);
    pose->shown_by_clip = ALLOCATE(&pose->arena, bool, asset->node_count);
    for (uint32_t c = 0; c < playback->clip_count; c++) {
        for (uint32_t t = 0; t < playback->clips[c].track_count; t++) {
            const Track *track = &playback->clips[c].tracks[t];
            bool *flags = track->property == WEIGHTS      ? pose->morphed_by_clip
                          : track->property == VISIBILITY ? pose->shown_by_clip
                                                          : pose->placed_by_clip;
            flags[track->node] = true;
        }
    }
    for (uint32_t i = 0; i < asset->node_count; i++) {
        const Node *node = &asset->nodes[i];
        pose->placements[i] = node->placement;
        pose->visibilities[i] = !node->invisible;
        if (node->inheritance != INHERIT_MATRIX && !pose->heritages)
            pose->heritages = ALLOCATE(&pose->arena, Heritage, asset->node_count);
        const Mesh *mesh = node->mesh == NONE ? NULL : &asset->meshes[node->mesh];
        if (!mesh || !mesh->target_count)
            continue;
        pose->weights[i] = CLAIM(&pose->arena, float, mesh->target_count);
        if (!pose->weights[i])
            return false;
        memcpy(pose->weights[i], node->weights ? node->weights : mesh->weights,
               mesh->target_count * sizeof(float));
    }
    return true;
}

/* The last key at or before the time, or else the first. */
static uint32_t key_before(const Track *track, double seconds)
{
    /* Times are stored rounded, and a key meant for this very frame must not be missed. */
    double reach = seconds + 1e-6 * fmax(1, fabs(seconds));
    uint32_t low = 0, high = track->key_count;
    while (high - low > 1) {
        uint32_t middle = low + (high - low) / 2;
        if (track->times[middle] <= reach)
            low = middle;
        else
            high = middle;
    }
    return low;
}

static void blend_rotations(const float *a, const float *b, float t, float *out)
{
    versor from, to, between;
    memcpy(from, a, sizeof from);
    memcpy(to, b, sizeof to);
    glm_quat_normalize(from);
    glm_quat_normalize(to);
    if (glm_quat_dot(from, to) < 0) /* cglm takes the long way round between near rotations */
        glm_vec4_negate(to);
    glm_quat_slerp(from, to, t, between);
    memcpy(out, between, sizeof between);
}

static void sample_track(const Track *track, double seconds, float *out)
{
    size_t width = track->width, key = key_before(track, seconds);
    bool cubic = track->interpolation == CUBIC;
    const float *a = track->values + (cubic ? 3 * key + 1 : key) * width;
    float span = key + 1 < track->key_count ? track->times[key + 1] - track->times[key] : 0;
    if (track->interpolation == STEP || span <= 0 || seconds <= track->times[key]) {
        memcpy(out, a, width * sizeof *out);
        return;
    }
    const float *b = a + (cubic ? 3 : 1) * width;
    float t = (float)((seconds - track->times[key]) / span);
    if (!cubic && track->property == ROTATION) {
        blend_rotations(a, b, t, out);
        return;
    }
    for (size_t i = 0; i < width; i++)
        out[i] = cubic ? glm_hermite(t, a[i], span * a[width + i], span * (b - width)[i], b[i])
                       : glm_lerp(a[i], b[i], t);
}

static void inherit_scale(Pose *pose, const Node *node, int index, mat4 parent)
{
    Heritage *own = &pose->heritages[index];
    Placement unscaled = pose->placements[index];
    glm_vec3_one(own->beyond);
    if (node->inheritance != INHERIT_MATRIX && node->parent != NONE) {
        Heritage *above = &pose->heritages[node->parent];
        glm_vec3_copy(node->inheritance == INHERIT_NO_SCALE ? above->beyond : above->scale,
                      own->beyond);
        glm_vec3_mul(unscaled.translation, above->scale, unscaled.translation);
        parent = above->unscaled;
    }
    glm_vec3_mul(unscaled.scale, own->beyond, own->scale);
    glm_vec3_one(unscaled.scale);
    placement_matrix(&unscaled, own->unscaled);
    glm_mat4_mul(parent, own->unscaled, own->unscaled);
    glm_scale_to(own->unscaled, own->scale, pose->world[index]);
}

static void turn_towards(mat4 world, const float *target, bool z_up)
{
    vec3 back, right;
    glm_vec3_sub(world[3], (float *)target, back);
    glm_vec3_normalize(back);
    glm_vec3_crossn((vec3){0, !z_up, z_up}, back, right);
    if (glm_vec3_norm2(right) == 0)
        return;
    glm_vec3_copy(right, world[0]);
    glm_vec3_cross(back, right, world[1]);
    glm_vec3_copy(back, world[2]);
}

void pose_evaluate(Pose *pose, const Asset *asset, const Playback *playback, double seconds)
{
    for (uint32_t c = 0; c < playback->clip_count; c++) {
        for (uint32_t t = 0; t < playback->clips[c].track_count; t++) {
            const Track *track = &playback->clips[c].tracks[t];
            Placement *placement = &pose->placements[track->node];
            float *targets[] = {[TRANSLATION] = placement->translation,
                                [ROTATION] = placement->rotation,
                                [SCALE] = placement->scale,
                                [WEIGHTS] = pose->weights[track->node],
                                [PLACEMENT] = (float *)placement,
                                [VISIBILITY] = &pose->visibilities[track->node]};
            if (track->sample)
                track->sample(track->source, seconds, targets[track->property]);
            else
                sample_track(track, seconds, targets[track->property]);
            const float *expressed = asset->nodes[track->node].expressed;
            for (uint32_t i = 0; track->property == WEIGHTS && expressed && i < track->width; i++)
                targets[WEIGHTS][i] += expressed[i];
        }
    }
    for (uint32_t i = 0; i < asset->node_count; i++) {
        int index = asset->order[i];
        Node *node = &asset->nodes[index];
        mat4 local;
        if (pose->placed_by_clip[index])
            placement_matrix(&pose->placements[index], local);
        else
            glm_mat4_copy(node->matrix, local);
        vec4 *parent = node->parent == NONE ? (vec4 *)asset->root : pose->world[node->parent];
        glm_mat4_mul(parent, local, pose->world[index]);
        if (pose->heritages)
            inherit_scale(pose, node, index, parent);
        pose->visible[index] =
            pose->visibilities[index] != 0 &&
            (node->parent == NONE || node->own_visibility || pose->visible[node->parent]);
    }
    for (uint32_t i = 0; i < asset->node_count; i++)
        if (asset->nodes[i].aim != NONE)
            turn_towards(pose->world[i], pose->world[asset->nodes[i].aim][3], asset->z_up);
}

bool pose_instance(const Pose *pose, const Asset *asset, int node, uint32_t instance, mat4 matrix)
{
    const Node *source = &asset->nodes[node];
    if (source->skin != NONE) /* its joints have already placed it in the world */
        glm_mat4_identity(matrix);
    else
        glm_mat4_copy(pose->world[node], matrix);
    if (source->instances)
        glm_mat4_mul(matrix, source->instances[instance], matrix);
    return pose->visible[node] &&
           !(glm_vec3_eq(matrix[0], 0) && glm_vec3_eq(matrix[1], 0) && glm_vec3_eq(matrix[2], 0));
}

bool pose_moves_node(const Pose *a, const Pose *b, int node)
{
    for (int column = 0; column < 4; column++)
        if (!glm_vec4_eqv(a->world[node][column], b->world[node][column]))
            return true;
    return a->visible[node] != b->visible[node];
}
