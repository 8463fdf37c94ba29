/* What a graph can read of the point, its mesh, its object and its ray. The world and a light have
 * no mesh, and the world no instance. */
#ifndef CORE_KERNEL_NODES_INPUTS_H
#define CORE_KERNEL_NODES_INPUTS_H

#include "core/kernel/simd/call.h"
#include "core/kernel/surface/surface.h"

OP(position)
{
    put3(out, call->surface->position);
    if (is_wanted(call, 3, 6)) {
        put3(out + 3, call->surface->dp_dx);
        put3(out + 6, call->surface->dp_dy);
    }
}

OP(incoming)
{
    put3(out, call->surface->view);
}

OP(backfacing)
{
    out[0] = one_if(call->surface->back);
}

OP(window)
{
    const Surface *s = call->surface;
    const Frame *frame = call->frame;
    memset(out, 0, 6 * sizeof *out);
    if (!frame)
        return;
    const Camera *camera = &frame->camera;
    const vvec right = splat3(camera->right), down = splat3(camera->down);
    vvec offset = s->instance ? sub(s->position, splat3(camera->position)) : s->position;
    if (camera->perspective)
        offset = scale(offset, 1 / dot(offset, splat3(camera->forward)));
    offset = sub(offset, splat3(camera->corner));
    const bool is_placed = s->instance || camera->perspective || !s->path;
    out[0] =
        (is_placed ? dot(offset, right) / dot(right, right) : s->path->x) / (float)frame->width;
    out[1] =
        1 - (is_placed ? dot(offset, down) / dot(down, down) : s->path->y) / (float)frame->height;
    out[2] = splat(1 / (float)frame->width);
    out[5] = splat(-1 / (float)frame->height);
}

OP(ray)
{
    const Surface *s = call->surface;
    const vint history = s->path ? s->path->history : splat_int(0);
    const vint is_refracted = (history & LAST_REFRACTED) != 0;
    out[2] = one_if(((history & (255 * A_REFLECTION)) != 0) & ~is_refracted);
    out[3] = one_if(is_refracted);
    out[4] = s->distance;
    for (int i = 0; i < 3; i++)
        out[5 + i] = to_float(history >> 8 * i & 255);
}

OP(edge_distance)
{
    const Surface *s = call->surface;
    const vfloat u = s->triangles.u, v = s->triangles.v;
    const vfloat area = length(cross(s->edge1, s->edge2));
    const vfloat nearest = vmin((1 - u - v) / length(sub(s->edge2, s->edge1)),
                                vmin(u / length(s->edge2), v / length(s->edge1)));
    out[0] = choose(area > 0, area * nearest, splat(FARTHEST));
    out[1] = call->frame ? footprint(&call->frame->camera, s->depth) : splat(0);
}

OP(curve)
{
    const Surface *s = call->surface;
    const Mesh *mesh = s->triangles.mesh;
    memset(out, 0, 5 * sizeof *out);
    if (!mesh || !mesh->curves || mesh->spheres)
        return;
    const Corners points = corners_of(&s->triangles, &mesh->points, 4);
    out[0] = splat(1);
    out[1] = 2 * interpolate(&s->triangles, &points, 3) *
             cbrtf(fabsf(glms_mat3_det(s->instance->to_world.linear)));
    put3(out + 2, unit(s->edge1));
}

INLINE void put_patch(vfloat *out, Patch patch)
{
    memcpy(out, &patch, sizeof patch);
}

OP(barycentric)
{
    const Surface *s = call->surface;
    if (is_wanted(call, 2, 4))
        put_patch(out, s->motion);
    out[0] = s->triangles.u;
    out[1] = s->triangles.v;
}

OP(uv)
{
    const Surface *s = call->surface;
    const Patch *motion = is_wanted(call, 2, 4) ? &s->motion : NULL;
    put_patch(out, s->triangles.mesh ? tiled(mesh_uv(&s->triangles, motion, option(call, 0)),
                                             s->params->surface_tiling, s->params->surface_offset)
                                     : (Patch){0});
}

static void read_mesh_attribute(const Call *call, const Attribute *attribute, vfloat *out)
{
    const Surface *s = call->surface;
    const Corners corners = corners_of(&s->triangles, attribute, attribute->components);
    for (int c = 0; c < attribute->components; c++) {
        const vfloat first = corner_value(&corners, 0, c);
        const vfloat by_u = corner_value(&corners, 1, c) - first;
        const vfloat by_v = corner_value(&corners, 2, c) - first;
        out[c] = first + by_u * s->triangles.u + by_v * s->triangles.v;
        if (is_wanted(call, 4, 8)) {
            out[4 + c] = by_u * s->motion.du_dx + by_v * s->motion.dv_dx;
            out[8 + c] = by_u * s->motion.du_dy + by_v * s->motion.dv_dy;
        }
    }
    for (int i = 0; attribute->components == 1 && i < 12; i += 4)
        out[i + 1] = out[i + 2] = out[i];
}

OP(attribute)
{
    const Surface *s = call->surface;
    const uint64_t name = call->instruction->name;
    const NamedAttribute *found = NULL;
    for (int i = 0; i < 12; i++)
        out[i] = splat(i == 3);
    if (s->triangles.mesh && (found = named_attribute(&s->triangles.mesh->named, name))) {
        read_mesh_attribute(call, &found->attribute, out);
    } else if (s->object && (found = named_attribute(s->object->attributes, name))) {
        const size_t number = s->instance->number;
        const size_t at = number < found->count ? number : found->count - 1;
        for (size_t c = 0; c < 4; c++)
            out[c] = splat(found->attribute.values[4 * at + c]);
    }
}

INLINE void put_columns(vfloat *out, mat3s linear, vec3s origin)
{
    for (size_t i = 0; i < 3; i++)
        put3(out + 3 * i, splat3(linear.col[i]));
    put3(out + 9, splat3(origin));
}

OP(object_to_world)
{
    const Instance *instance = call->surface->instance;
    put_columns(out, instance ? instance->to_world.linear : glms_mat3_identity(),
                instance ? instance->to_world.translation : glms_vec3_zero());
}

OP(world_to_object)
{
    const Instance *instance = call->surface->instance;
    const mat3s inverse =
        instance ? glms_mat3_transpose(instance->normal_to_world) : glms_mat3_identity();
    const vec3s origin = instance ? instance->to_world.translation : glms_vec3_zero();
    put_columns(out, inverse, glms_vec3_negate(glms_mat3_mulv(inverse, origin)));
}

OP(camera)
{
    mat3s axes = glms_mat3_identity();
    const Camera *camera = call->frame ? &call->frame->camera : NULL;
    if (camera)
        axes = (mat3s){.col = {glms_vec3_normalize(camera->right), camera->up, camera->forward}};
    put_columns(out, axes, camera ? camera->position : glms_vec3_zero());
}

#endif
