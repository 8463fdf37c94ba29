#include "core/frame/camera.h"

InkStatus camera_init(Camera *camera, const InkCamera *desc, int width, int height, InkError *error)
{
    const Transform transform = transform_of(desc->transform);
    const bool perspective = desc->projection == INK_PERSPECTIVE;
    const float window[] = {desc->left, desc->right, desc->bottom, desc->top};
    const float step_x = (desc->right - desc->left) / (float)width;
    const float step_y = (desc->top - desc->bottom) / (float)height;
    if (!perspective && desc->projection != INK_ORTHOGRAPHIC)
        return FAIL(error, INK_ERROR_ARGUMENT, "There is no projection %d.", desc->projection);
    if (!transform_is_usable(&transform))
        return FAIL(error, INK_ERROR_VALUE, "The camera's matrix is not finite or has no inverse.");
    if (!all_within(window, 4, perspective ? 1e6f : 1e12f) || !(step_x > 1e-18f && step_y > 1e-18f))
        return FAIL(error, INK_ERROR_VALUE, "The camera's frame is empty, reversed or too large.");
    if (!(fabsf(desc->clip_start) <= FARTHEST && desc->clip_start < desc->clip_end) ||
        (perspective && desc->clip_start < 0))
        return FAIL(error, INK_ERROR_VALUE, "The camera cannot clip from %g to %g.",
                    desc->clip_start, desc->clip_end);

    /* Scale and shear are dropped; a mirror image is kept. */
    const vec3s back = glms_vec3_normalize(transform.linear.col[2]);
    vec3s right = glms_vec3_normalize(glms_vec3_cross(transform.linear.col[1], back));
    const vec3s up = glms_vec3_cross(back, right);
    if (glms_vec3_dot(right, transform.linear.col[0]) < 0)
        right = glms_vec3_negate(right);
    *camera = (Camera){
        .perspective = perspective,
        .position = transform.translation,
        .forward = glms_vec3_negate(back),
        .up = up,
        .corner = glms_vec3_muladds(right, desc->left, glms_vec3_scale(up, desc->top)),
        .right = glms_vec3_scale(right, step_x),
        .down = glms_vec3_scale(up, -step_y),
        .pixel_size = step_y,
        .clip_start = desc->clip_start,
        .clip_end = glm_min(desc->clip_end, FARTHEST),
    };
    return INK_OK;
}

/* Whether a sphere reaches between two pixel positions along one of the picture's axes. */
static bool within_slab(const Camera *camera, vec3s offset, float radius, vec3s step, float from,
                        float to)
{
    const float size = glms_vec3_norm(step);
    const vec3s axis = glms_vec3_divs(step, size);
    const float start = glms_vec3_dot(camera->corner, axis);
    const float low = start + from * size, high = start + to * size;
    const float across = glms_vec3_dot(offset, axis);
    if (!camera->perspective)
        return across + radius >= low && across - radius <= high;
    const float depth = glms_vec3_dot(offset, camera->forward);
    return across - low * depth >= -radius * hypotf(1, low) &&
           across - high * depth <= radius * hypotf(1, high);
}

bool camera_may_see(const Camera *camera, vec3s centre, float radius, float x0, float y0, float x1,
                    float y1)
{
    const vec3s offset = glms_vec3_sub(centre, camera->position);
    return glms_vec3_dot(offset, camera->forward) + radius >= camera->clip_start &&
           within_slab(camera, offset, radius, camera->right, x0, x1) &&
           within_slab(camera, offset, radius, camera->down, y0, y1);
}
