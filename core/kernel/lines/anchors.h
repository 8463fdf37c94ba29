/* Where on its object a point of a line lies. A stroke's variation is tied to that place. */
#ifndef CORE_KERNEL_LINES_ANCHORS_H
#define CORE_KERNEL_LINES_ANCHORS_H

#include "core/geometry/triangles.h"
#include "core/kernel/lines/sample_pair.h"

static vec3s at_world_scale(const Instance *instance, vec3s local)
{
    for (int k = 0; k < 3; k++)
        local.raw[k] *= glms_vec3_norm(instance->to_world.linear.col[k]);
    return local;
}

static vec3s anchor_on_triangle(const Instance *instance, const Mesh *mesh, size_t primitive,
                                float u, float v)
{
    const Attribute *rest = &mesh->attributes[INK_ATTRIBUTE_REST_POSITION];
    const Triangle triangle = triangle_at(rest->values ? rest : &mesh->points, primitive);
    return at_world_scale(instance, triangle_point(&triangle, u, v));
}

/* The outline of a smooth mesh jumps from edge to edge as it turns. This slides a place along the
 * line of sight, to where the outline of the curved surface is. */
static void slide_to_contour(const Frame *frame, Sample sample, const Attribute *normals, float *u,
                             float *v)
{
    const Camera *camera = &frame->camera;
    const Instance *instance = &frame->stage->instances.items[instance_of(sample)];
    const vec3s view =
        camera->perspective
            ? direction_of(glms_vec3_sub(VECTOR_OF(sample, position), camera->position))
            : camera->forward;
    float facing[3];
    for (size_t k = 0; k < 3; k++) {
        const vec3s normal = vec3_of(attribute_at(normals, 3 * primitive_of(sample) + k));
        facing[k] =
            glms_vec3_dot(direction_of(glms_mat3_mulv(instance->normal_to_world, normal)), view);
    }
    const Triangle local =
        triangle_at(&mesh_of(frame->stage, sample)->points, primitive_of(sample));
    const vec3s edge1 = glms_mat3_mulv(instance->to_world.linear, local.edge1);
    const vec3s edge2 = glms_mat3_mulv(instance->to_world.linear, local.edge2);
    const vec3s normal = VECTOR_OF(sample, geometric);
    const float area = glms_vec3_dot(glms_vec3_cross(edge1, edge2), normal);
    float du = glms_vec3_dot(glms_vec3_cross(view, edge2), normal) / area;
    float dv = glms_vec3_dot(glms_vec3_cross(edge1, view), normal) / area;
    /* One stride crosses the triangle. */
    const float stride = 2 / (fabsf(du) + fabsf(dv) + fabsf(du + dv));
    du *= stride, dv *= stride;
    const float here = facing[0] + (facing[1] - facing[0]) * *u + (facing[2] - facing[0]) * *v;
    const float change = (facing[1] - facing[0]) * du + (facing[2] - facing[0]) * dv;
    const float strides = -here * change / (change * change + 1e-5f);
    /* If that is far off, this is the rim of an open surface. */
    const float moved = strides * glm_clamp_zo(2.5f - fabsf(strides));
    if (isfinite(moved * (du + dv)))
        *u += moved * du, *v += moved * dv;
}

static vec3s anchor_of(const Frame *frame, Sample sample, LineKind kind)
{
    const Instance *instance = &frame->stage->instances.items[instance_of(sample)];
    const Object *object = object_of(frame->stage, instance_of(sample));
    if (object->mesh->curves) {
        const vec3s offset =
            glms_vec3_sub(VECTOR_OF(sample, position), instance->to_world.translation);
        return at_world_scale(
            instance, glms_mat3_mulv(glms_mat3_transpose(instance->normal_to_world), offset));
    }
    const Attribute *normals = object->shape->form.values
                                   ? &object->shape->form
                                   : &object->mesh->attributes[INK_ATTRIBUTE_NORMAL];
    float u = sample.layer->u[sample.index], v = sample.layer->v[sample.index];
    if (kind == LINE_SILHOUETTE && normals->values)
        slide_to_contour(frame, sample, normals, &u, &v);
    return anchor_on_triangle(instance, object->mesh, primitive_of(sample), u, v);
}

#endif
