#include "core/frame/sight.h"

/* Any more are not tried one by one, but only as their trees. */
enum { MOST_TRIED = 256 };

/* The points p, counted from the camera, where normal . p >= offset for each. */
typedef struct Frustum {
    Plane sides[4];
} Frustum;

/* What lies further than `place` pixels along one of the picture's axes, or with a `sign` of -1,
 * less far. */
static Plane side_at(const Camera *camera, vec3s step, int place, float sign)
{
    const vec3s axis = glms_vec3_scale_as(step, sign);
    const float across = glms_vec3_dot(glms_vec3_muladds(step, (float)place, camera->corner), axis);
    return camera->perspective ? (Plane){glms_vec3_muladds(camera->forward, -across, axis), 0}
                               : (Plane){axis, across};
}

static bool meets(const Camera *camera, const Frustum *frustum, Box box, const Transform *to_world,
                  float tolerance)
{
    const vec3s centre =
        glms_vec3_sub(transform_point(to_world, box_centre(box)), camera->position);
    const vec3s size = glms_vec3_sub(box.high, box.low);
    for (const Plane *side = frustum->sides; side < frustum->sides + 4; side++) {
        float reach = tolerance * glms_vec3_norm(side->normal);
        for (int k = 0; k < 3; k++)
            reach += fabsf(glms_vec3_dot(side->normal, to_world->linear.col[k])) * size.raw[k] / 2;
        if (glms_vec3_dot(side->normal, centre) + reach < side->offset)
            return false;
    }
    return true;
}

static bool meets_instance(const Frame *frame, const Frustum *frustum, const Instance *instance)
{
    Box box = frame->stage->objects.items[instance->object].mesh->bounds;
    if (meets(&frame->camera, frustum, box, &instance->to_world, instance->tolerance))
        return true;
    if (!instance->hull)
        return false;
    bvh_bounds(instance->hull->bvh, box.low.raw, box.high.raw);
    return meets(&frame->camera, frustum, box, &instance->to_world, instance->tolerance);
}

bool may_show_objects(const Frame *frame, Rect pixels)
{
    const Stage *stage = frame->stage;
    const Camera *camera = &frame->camera;
    const Rect wider = rect_grown(pixels, 1);
    const Frustum frustum = {
        {side_at(camera, camera->right, wider.x0, 1), side_at(camera, camera->right, wider.x1, -1),
         side_at(camera, camera->down, wider.y0, 1), side_at(camera, camera->down, wider.y1, -1)}};
    const Transform unmoved = {GLMS_MAT3_IDENTITY_INIT};
    bool may_show = false;
    for (const Tree *tree = stage->trees; tree < stage->trees + TREE_COUNT; tree++)
        may_show |= tree->bvh && meets(camera, &frustum, tree->bounds, &unmoved, 0);
    if (!may_show || stage->instances.count > MOST_TRIED)
        return may_show;
    for (size_t i = 0; i < stage->instances.count; i++)
        if (meets_instance(frame, &frustum, &stage->instances.items[i]))
            return true;
    return false;
}
