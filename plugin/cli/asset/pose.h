/* An asset at one moment. */
#ifndef CLI_POSE_H
#define CLI_POSE_H

#include "asset/asset.h"

/* The clips that play together: none, for the rest pose. */
typedef struct Playback {
    const Clip *clips;
    uint32_t clip_count;
    double duration;
} Playback;

typedef struct Pose {
    Arena arena;
    mat4 *world;     /* of each node */
    float **weights; /* of each node's morph targets, or NULL */
    Placement *placements;
    float *visibilities; /* each node's own: 0 or 1 */
    bool *visible;
    struct Heritage *heritages;
    bool *placed_by_clip, *morphed_by_clip, *shown_by_clip;
} Pose;

Playback playback_of(const Clip *clips, uint32_t count);
/* Whether all the clips can play at once, as when each moves its own object. */
bool clips_are_independent(const Asset *asset);

/* Release `arena` afterwards. */
bool pose_init(Pose *pose, const Asset *asset, const Playback *playback);
void pose_evaluate(Pose *pose, const Asset *asset, const Playback *playback, double seconds);

/* Where one instance of the node's mesh stands. False if it is invisible, or scaled to nothing. */
bool pose_instance(const Pose *pose, const Asset *asset, int node, uint32_t instance, mat4 matrix);
/* The node's vertices after morphing and skinning. Arrays that neither changes are the mesh's. */
bool pose_vertices(const Pose *pose, const Asset *asset, int node, Arena *arena,
                   Vertices *vertices);
/* The triangles for them: turned over where joints mirror the mesh, and else the mesh's own. */
const uint32_t *pose_triangles(const Pose *pose, const Asset *asset, int node, Arena *arena);
/* Whether those vertices differ between two poses. */
bool pose_changes_shape(const Pose *a, const Pose *b, const Asset *asset, int node);
bool pose_moves_node(const Pose *a, const Pose *b, int node);

#endif
