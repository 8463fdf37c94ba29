#ifndef CORE_FRAME_CAMERA_H
#define CORE_FRAME_CAMERA_H

#include "core/base/error.h"
#include "core/base/maths.h"

/* Pixel (x, y), counted from the top left, looks along forward + corner + x right + y down; an
 * orthographic camera moves its origin by the last three instead. So distances along a ray are
 * depths. */
typedef struct Camera {
    bool perspective;
    vec3s position, forward, up;
    vec3s corner, right, down;
    float pixel_size; /* at depth 1, or anywhere if orthographic */
    float clip_start, clip_end;
} Camera;

InkStatus camera_init(Camera *camera, const InkCamera *desc, int width, int height,
                      InkError *error);

/* Whether a sphere can show within a rectangle of pixels. */
bool camera_may_see(const Camera *camera, vec3s centre, float radius, float x0, float y0, float x1,
                    float y1);

/* The height of a pixel in scene units. */
static inline float camera_footprint(const Camera *camera, float depth)
{
    return camera->perspective ? camera->pixel_size * depth : camera->pixel_size;
}

#endif
