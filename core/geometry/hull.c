#include "core/geometry/hull.h"

#include "core/geometry/triangles.h"

/* Where a welded vertex moves. */
typedef struct Push {
    vec3s direction;
    float width;
} Push;

static void add_primitive(const Mesh *mesh, size_t primitive, HullSlot slot, const uint32_t *welded,
                          Push *pushes)
{
    const Attribute *normals = &mesh->attributes[INK_ATTRIBUTE_NORMAL];
    const Attribute *widths = &mesh->attributes[INK_ATTRIBUTE_LINE_WIDTH];
    for (size_t k = 0; k < 3; k++) {
        const size_t corner = 3 * primitive + k;
        Push *push = &pushes[welded[mesh->points.indices[corner]]];
        const float painted = widths->values ? glm_clamp_zo(*attribute_at(widths, corner)) : 1;
        push->width = glm_max(push->width, slot.width * glm_lerp(1, painted, slot.vertex_gain));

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

static float *push_points(const Memory *memory, const Mesh *mesh, const HullSlot *slots)
{
    const size_t components = (size_t)mesh->points.components;
    uint32_t *welded = weld_vertices(memory, mesh);
    Push *pushes = welded ? memory_zeroed(memory, mesh->vertex_count, sizeof *pushes) : NULL;
    float *points = pushes
                        ? memory_copy(memory, mesh->points.values,
                                      mesh->vertex_count * components + BVH_PADDING, sizeof *points)
                        : NULL;
    for (size_t i = 0; points && i < mesh->primitive_count; i++)
        add_primitive(mesh, i, slots[mesh_slot(mesh, i)], welded, pushes);
    for (size_t i = 0; points && i < mesh->vertex_count; i++) {
        const Push *push = &pushes[welded[i]];
        const vec3s direction = glms_vec3_normalize(push->direction);
        for (size_t k = 0; k < 3; k++)
            points[i * components + k] += direction.raw[k] * push->width;
    }
    memory_free(memory, pushes);
    memory_free(memory, welded);
    return points;
}

Hull *hull_acquire(const Memory *memory, Hull **hulls, const Mesh *mesh, const HullSlot *slots)
{
    const uint64_t key = hash_bytes(HASH_SEED, slots, mesh->slot_count * sizeof *slots);
    Hull *hull = *hulls;
    while (hull && hull->key != key)
        hull = hull->next;
    if (!hull) {
        float *points = push_points(memory, mesh, slots);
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
