/* Points and directions in the picture. */
#ifndef CORE_CHAINS_PLANE_H
#define CORE_CHAINS_PLANE_H

#include "core/frame/frame.h"

#include <cglm/struct/vec2.h>

static inline vec2s place_of(const LinePoint *point)
{
    return (vec2s){{point->edge.x, point->edge.y}};
}

/* Of length 1, or else 0. */
static inline vec2s heading(vec2s from, vec2s to)
{
    const vec2s way = glms_vec2_sub(to, from);
    const float length = glms_vec2_norm(way);
    return length > 1e-6f ? glms_vec2_scale(way, 1 / length) : glms_vec2_zero();
}

/* In radians, from -pi to pi. */
static inline float turn_between(vec2s from, vec2s to)
{
    return atan2f(glms_vec2_cross(from, to), glms_vec2_dot(from, to));
}

static inline float squared_distance_to_segment(vec2s point, vec2s from, vec2s to)
{
    const vec2s way = glms_vec2_sub(to, from), offset = glms_vec2_sub(point, from);
    const float share = glms_vec2_dot(offset, way) / glm_max(glms_vec2_norm2(way), 1e-12f);
    return glms_vec2_distance2(offset, glms_vec2_scale(way, glm_clamp_zo(share)));
}

/* 0 up to `low`, and 1 from `high`. */
static inline float ramp_between(float value, float low, float high)
{
    return glm_clamp_zo((value - low) / (high - low));
}

/* In pixels: points that are closer in depth than this can lie on one edge. */
#define SAME_DEPTH 8.0f

/* How many pixels `depth` is nearer than the point. */
static inline float nearer_by(const Camera *camera, float depth, const LinePoint *point)
{
    return (point->edge.depth - depth) /
           glm_max(camera_footprint(camera, glm_min(depth, point->edge.depth)), 1e-30f);
}

/* Multiplies the lengths over which a line is judged, so that a larger picture gets the same
 * strokes. */
static inline float detail_of(const Frame *frame)
{
    return glm_max(frame->relative_pixel, 1);
}

#endif
