#include "core/geometry/hull.h"

#include "core/geometry/triangles.h"

/* Where a welded vertex moves, in object space. */
typedef struct Push {
    vec3s direction, offset;
} Push;

static void add_directions(const Mesh *mesh, size_t primitive, const uint32_t *welded, Push *pushes)
{
    const Attribute *normals = &mesh->attributes[INK_ATTRIBUTE_NORMAL];
    for (size_t k = 0; k < 3; k++) {
        const size_t corner = 3 * primitive + k;
        Push *push = &pushes[welded[mesh->points.indices[corner]]];
        const vec3s point = vec3_of(attribute_at(&mesh->points, corner));
        const vec3s next = vec3_of(attribute_at(&mesh->points, 3 * primitive + (k + 1) % 3));
        const vec3s last = vec3_of(attribute_at(&mesh->points, 3 * primitive + (k + 2) % 3));
        const vec3s a = glms_vec3_normalize(glms_vec3_sub(next, point));
        const vec3s b = glms_vec3_normalize(glms_vec3_sub(last, point));
        const vec3s face = glms_vec3_cross(a, b);
        /* Weighted by the corner's angle, so that the way a face is cut up does not matter. */
        const float angle = atan2f(glms_vec3_norm(face), glms_vec3_dot(a, b));
        const vec3s normal = normals->values ? vec3_of(attribute_at(normals, corner)) : face;
        if (angle > 0)
            push->direction =
                glms_vec3_muladds(glms_vec3_normalize(normal), angle, push->direction);
    }
}

/* Takes a normal to the way in object space that is the normal in the world. A turn does not change
 * it, and it is rounded so that instances which are only turned share a hull. */
static mat3s normal_metric(const Transform *to_world)
{
    const mat3s inverse = glms_mat3_inv(to_world->linear);
    mat3s metric = glms_mat3_mul(inverse, glms_mat3_transpose(inverse));
    float steps[3];
    for (int i = 0; i < 3; i++)
        steps[i] = exp2f(floorf(log2f(metric.raw[i][i]) / 2 + 0.3f) - 7);
    for (int i = 0; i < 3; i++)
        for (int k = 0; k < 3; k++)
            metric.raw[i][k] =
                floorf(metric.raw[i][k] / (steps[i] * steps[k]) + 0.5f) * steps[i] * steps[k];
    return metric;
}

/* What the camera's frame grows with. */
static float view_depth(const HullView *view, vec3s point)
{
    const float depth = glms_vec3_dot(glms_vec3_sub(point, view->position), view->forward);
    return view->perspective > 0 ? glm_max(depth, 0) : 1;
}

/* In the world. It lies in the plane of the picture. */
static vec3s screen_offset(const HullView *view, HullSlot slot, float depth, vec3s normal)
{
    const float away = glms_vec3_dot(normal, view->forward), across = 1 - away * away;
    const float fade = slot.space == HULL_SCREEN_VRM0 ? 1 - fabsf(away) : across;
    const float size =
        glm_max(slot.width * glm_min(depth, slot.reach) * fade, slot.least * depth * across);
    return glms_vec3_scale(direction_of(glms_vec3_muladds(view->forward, -away, normal)),
                           view->height * size);
}

/* Where corners in one place differ, the widest holds. */
static void find_offsets(const Mesh *mesh, const HullRecipe *recipe, const uint32_t *welded,
                         Push *pushes)
{
    const mat3s to_object = glms_mat3_inv(recipe->to_world.linear);
    const mat3s normal_to_world = glms_mat3_transpose(to_object);
    const mat3s metric = normal_metric(&recipe->to_world);
    for (size_t corner = 0; corner < 3 * (size_t)mesh->primitive_count; corner++) {
        const HullSlot slot = recipe->slots[mesh_slot(mesh, corner / 3)];
        Push *push = &pushes[welded[mesh->points.indices[corner]]];
        const vec3s normal = glms_vec3_normalize(push->direction);
        const vec3s point = vec3_of(attribute_at(&mesh->points, corner));
        const float depth = view_depth(&recipe->view, transform_point(&recipe->to_world, point));
        vec3s way = glms_vec3_scale(normal, slot.width);
        if (slot.space == HULL_WORLD) {
            const float width = glm_max(slot.width, slot.least * recipe->view.height * depth);
            way = glms_mat3_mulv(metric, normal);
            way = glms_vec3_scale(way, width / sqrtf(glms_vec3_dot(way, normal)));
        } else if (slot.space != HULL_OBJECT) {
            const vec3s outward = direction_of(glms_mat3_mulv(normal_to_world, normal));
            way = glms_mat3_mulv(to_object, screen_offset(&recipe->view, slot, depth, outward));
        }
        const vec3s offset = glms_vec3_scale(way, recipe->gains[corner]);
        if (all_within(offset.raw, 3, FARTHEST) &&
            glms_vec3_norm2(offset) > glms_vec3_norm2(push->offset))
            push->offset = offset;
    }
}

static float *push_points(const Memory *memory, const Mesh *mesh, const HullRecipe *recipe)
{
    const size_t components = (size_t)mesh->points.components;
    uint32_t *welded = weld_vertices(memory, mesh);
    Push *pushes = welded ? memory_zeroed(memory, mesh->vertex_count, sizeof *pushes) : NULL;
    float *points = pushes
                        ? memory_copy(memory, mesh->points.values,
                                      mesh->vertex_count * components + BVH_PADDING, sizeof *points)
                        : NULL;
    for (size_t i = 0; points && i < mesh->primitive_count; i++)
        add_directions(mesh, i, welded, pushes);
    if (points)
        find_offsets(mesh, recipe, welded, pushes);
    for (size_t i = 0; points && i < mesh->vertex_count; i++)
        for (size_t k = 0; k < 3; k++)
            points[i * components + k] += pushes[welded[i]].offset.raw[k];
    memory_free(memory, pushes);
    memory_free(memory, welded);
    return points;
}

/* Of all that the hull depends on, and no more, so that instances share what they can. */
static uint64_t key_of(const HullRecipe *recipe)
{
    uint64_t key = recipe->key;
    if (recipe->is_in_world) {
        const mat3s metric = normal_metric(&recipe->to_world);
        key = hash_bytes(key, &metric, sizeof metric);
    }
    if (recipe->is_on_screen)
        key = hash_bytes(hash_bytes(key, &recipe->to_world, sizeof recipe->to_world), &recipe->view,
                         sizeof recipe->view);
    return key;
}

Hull *hull_acquire(const Memory *memory, Hull **hulls, const Mesh *mesh, const HullRecipe *recipe)
{
    const uint64_t key = key_of(recipe);
    Hull *hull = *hulls;
    while (hull && hull->key != key)
        hull = hull->next;
    if (!hull) {
        float *points = push_points(memory, mesh, recipe);
        hull = points ? memory_alloc(memory, 1, sizeof *hull) : NULL;
        if (!hull) {
            memory_free(memory, points);
            return NULL;
        }
        *hull = (Hull){.next = *hulls, .key = key, .points = points};
        *hulls = hull;
    }
    hull->in_use = true;
    return hull;
}

void hulls_release(const Memory *memory, Hull **hulls, bool all)
{
    for (Hull **link = hulls; *link;) {
        Hull *hull = *link;
        if (hull->in_use && !all) {
            hull->in_use = false;
            link = &hull->next;
            continue;
        }
        *link = hull->next;
        bvh_release(hull->bvh);
        memory_free(memory, hull->points);
        memory_free(memory, hull);
    }
}
