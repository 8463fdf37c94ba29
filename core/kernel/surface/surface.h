/* Turns hits into the points that are shaded. */
#ifndef CORE_KERNEL_SURFACE_SURFACE_H
#define CORE_KERNEL_SURFACE_SURFACE_H

#include "core/kernel/surface/fed.h"
#include "core/kernel/trace/exact_hit.h"
#include "core/kernel/trace/pixel_filter.h"

/* How colour maps are read: as any others, at a pixel's many samples, or for the whole of a pixel
 * that may get no more. */
typedef enum Reading { READ_PLAINLY, READ_FINELY, READ_PIXELS } Reading;

/* What colour maps put into a sample. A change that they account for needs no more rays, as long as
 * both samples lie on one piece of them. */
typedef struct Paint {
    vvec color;
    vfloat place; /* jumps at a seam, and at any other change that the maps do not account for */
    vfloat step;  /* how far it can move in a pixel without that */
} Paint;

/* Points on one instance, with one shader. All is in world space, and faces the viewer. */
typedef struct Surface {
    Triangles triangles;
    vvec position, view;
    vvec geometric, smooth; /* normals: of the face, and interpolated */
    vvec form;              /* `smooth`, as it would be had nobody edited it */
    vvec edge1, edge2;      /* from the first corner to the others */
    vvec lift;              /* to the curved surface that `form` describes */
    vfloat depth;
    vfloat distance;  /* the length of the ray's last leg */
    vfloat tolerance; /* how far from the true surface `position` may be */
    vint back, curved;
    /* These depend on the shader. */
    vint lanes;
    vvec normal; /* with the normal map */
    vvec base, base_map;
    Paint paint;
    vvec rounded;      /* the normal of a face's ball */
    vfloat face_share; /* how much that counts */
    vint sheltered;    /* from the world's light */
    vvec dp_dx, dp_dy;
    Patch motion; /* the derivatives of the triangles' u and v */
    Fed fed;
    const Path *path;
    const Instance *instance;
    const Object *object;
    const Shader *shader;
    const Params *params;
    const Frame *frame; /* unless `reading` is READ_PLAINLY */
    Reading reading;
    int32_t instance_index;
    float spacing; /* between samples, in pixels */
    bool physical; /* lamps dim with distance, rather than move the bands */
} Surface;

/* Hanika 2021, "Hacking the shadow terminator": the point moves up to each corner's tangent plane
 * that lies above it. */
OUTLINE void smooth_normals(Surface *s, const Attribute *attribute)
{
    const Corners corners = corners_of(&s->triangles, attribute, 3);
    const vfloat u = s->triangles.u, v = s->triangles.v, facing = 1 - 2 * one_if(s->back);
    const vfloat weights[3] = {1 - u - v, u, v};
    const vvec from_first = along(scale(s->edge1, u), s->edge2, v);
    const vvec offsets[3] = {from_first, sub(from_first, s->edge1), sub(from_first, s->edge2)};
    vvec sum = {0};
    for (int k = 0; k < 3; k++) {
        const vvec local = corner_vector(&corners, k);
        const vvec normal = scale(unit(transformed(&s->instance->normal_to_world, local)), facing);
        sum = along(sum, normal, weights[k]);
        s->lift = along(s->lift, normal, at_least(-dot(offsets[k], normal), 0) * weights[k]);
        s->curved |= dot(normal, s->geometric) < 0.999999f;
    }
    s->smooth = choose3(dot(sum, sum) > 1e-12f, unit(sum), s->geometric);
    s->lift = only3(s->curved, s->lift);
}

OUTLINE void surface_init(Surface *s, const Tracer *tracer, const Path *path, const Packet *packet,
                          const Group *instance)
{
    s->path = path;
    s->instance_index = instance->value;
    s->instance = &tracer->stage->instances.items[instance->value];
    s->object = &tracer->stage->objects.items[s->instance->object];
    s->spacing = 1 / (float)tracer->frame->side;
    s->reading = READ_PLAINLY;
    s->frame = tracer->frame;
    const Mesh *mesh = s->object->mesh;
    s->triangles = triangles_of(mesh, &packet->hits, instance->lanes);

    const Face face = face_of(s->instance, &s->triangles, mesh->points.values);
    s->edge1 = face.edge1;
    s->edge2 = face.edge2;
    const vvec outward = unit(hit_normal(s->instance, &face, &packet->hits));
    const vfloat distance =
        exact_hit(s->instance, &face, outward, path, packet->rays.far, &s->triangles);
    const vfloat speed = length(path->direction);
    s->position = along(path->origin, path->direction, distance);
    s->depth = path->depth + distance;
    s->distance = distance * speed;
    s->view = scale(path->direction, -1 / speed);
    /* Curves are intersected far less exactly than triangles. */
    s->tolerance = s->instance->tolerance + distance * speed * (mesh->curves ? 1e-4f : 2e-6f);
    s->back = dot(outward, s->view) < 0;
    s->smooth = s->geometric = scale(outward, 1 - 2 * one_if(s->back));
    s->curved = mask_if(mesh->curves);
    s->face_share = splat(0);
    s->lift = (vvec){0};
    if (mesh->attributes[INK_ATTRIBUTE_NORMAL].values && !mesh->curves)
        smooth_normals(s, &mesh->attributes[INK_ATTRIBUTE_NORMAL]);
    s->form = s->smooth;
    if (s->object->shape->form.values) {
        const vvec edited = s->smooth;
        s->lift = (vvec){0};
        smooth_normals(s, &s->object->shape->form);
        s->form = s->smooth;
        s->smooth = edited;
    }
}

/* Where the rays of the next pixels meet the surface's plane (Igehy 1999). */
OUTLINE void find_derivatives(Surface *s, const Camera *camera)
{
    const vfloat spread = camera->perspective ? s->depth : splat(1);
    const vfloat slant = -1 / at_least(dot(s->geometric, s->view), 1e-4f);
    const vvec right = scale(s->path->right, spread), down = scale(s->path->down, spread);
    s->dp_dx = along(right, s->view, dot(s->geometric, right) * slant);
    s->dp_dy = along(down, s->view, dot(s->geometric, down) * slant);
    const vfloat area = dot(cross(s->edge1, s->edge2), s->geometric);
    const vfloat per_area =
        only((vabs(area) > 1e-36f) & ~mask_if(s->object->mesh->curves), 1 / area);
    const vvec u_axis = scale(cross(s->edge2, s->geometric), per_area);
    const vvec v_axis = scale(cross(s->geometric, s->edge1), per_area);
    s->motion = (Patch){.du_dx = dot(s->dp_dx, u_axis),
                        .dv_dx = dot(s->dp_dx, v_axis),
                        .du_dy = dot(s->dp_dy, u_axis),
                        .dv_dy = dot(s->dp_dy, v_axis)};
}

/* White, if there is no map. */
OUTLINE Texels read_map(const Surface *s, const Map *map)
{
    if (!map->texture)
        return (Texels){grey(splat(1)), splat(1)};
    const Patch uv = map_uv(s->params, map, &s->triangles, &s->motion);
    return sample_texture(map, &uv, s->spacing, s->lanes);
}

/* Among first samples, a colour that hardly varies is not worth averaging. */
INLINE bool counts_as_paint(const Surface *s, vvec color)
{
    if (s->reading != READ_PIXELS)
        return s->reading == READ_FINELY;
    const vvec first = splat3(lane3(color, first_lane(s->lanes)));
    return any(s->lanes & colors_differ(color, first, s->frame->stage->params.film_threshold));
}

/* Returns whether `color` accounts for all the map's detail, and then notes that in `paint`. */
OUTLINE bool read_color_map(const Surface *s, const Map *map, vvec *color, Paint *paint)
{
    const Patch uv = map_uv(s->params, map, &s->triangles, &s->motion);
    *color = sample_texture(map, &uv, s->spacing, s->lanes).rgb;
    if (!counts_as_paint(s, *color))
        return false;
    if (s->reading == READ_PIXELS)
        *color = sample_pixels(map, &uv, s->path->x, s->path->y, s->frame->side, s->lanes);
    if (paint) {
        /* A slant that no layout of islands is likely to follow. */
        const float slant = 0.618f;
        paint->place += uv.u + slant * uv.v + 1;
        paint->step += vabs(uv.du_dx + slant * uv.dv_dx) + vabs(uv.du_dy + slant * uv.dv_dy);
    }
    return true;
}

INLINE vvec color_from(const Surface *s, vec3s color, const Map *map)
{
    vvec texels = grey(splat(1));
    /* A pixel that has no paint is moved to its centre afterwards, with all its maps. */
    if (map->texture && s->reading == READ_PIXELS && any(s->lanes & (s->paint.step > 0)))
        read_color_map(s, map, &texels, NULL);
    else if (map->texture)
        texels = read_map(s, map).rgb;
    return tinted(texels, color);
}

INLINE vfloat number_from(const Surface *s, float number, const Map *map)
{
    return map->texture ? number * channel_of(read_map(s, map), map->channel) : splat(number);
}

/* The directions in which a normal map's x, y and z point, on the front of the surface. */
typedef struct TangentFrame {
    vvec tangent, bitangent, front;
    vfloat facing; /* -1 where the back is seen */
} TangentFrame;

OUTLINE TangentFrame tangent_frame(const Surface *s, const Map *map)
{
    const vfloat facing = 1 - 2 * one_if(s->back);
    const vvec front = scale(s->smooth, facing);
    const Attribute *given = &s->object->mesh->attributes[INK_ATTRIBUTE_TANGENT];
    vvec tangent;
    vfloat sign;
    if (given->values) {
        const Corners corners = corners_of(&s->triangles, given, 4);
        const mat3s *linear = &s->instance->to_world.linear;
        tangent = transformed(linear, interpolate3(&s->triangles, &corners));
        sign = corner_value(&corners, 0, 3) * (glms_mat3_det(*linear) < 0 ? -1.0f : 1.0f);
    } else {
        const Patch edges = {.du_dx = splat(1), .dv_dy = splat(1)};
        const Patch uv = map_uv(s->params, map, &s->triangles, &edges);
        const vfloat area = uv.du_dx * uv.dv_dy - uv.du_dy * uv.dv_dx;
        tangent = scale(sub(scale(s->edge1, uv.dv_dy), scale(s->edge2, uv.dv_dx)),
                        1 - 2 * one_if(area < 0));
        sign = (1 - 2 * one_if(area < 0)) * dot(cross(s->edge1, s->edge2), front);
    }
    tangent = rescaled(tangent);
    tangent = unit(along(tangent, front, -dot(tangent, front)));
    return (TangentFrame){tangent, scale(cross(front, tangent), 1 - 2 * one_if(sign < 0)), front,
                          facing};
}

INLINE vvec from_tangent_space(const Surface *s, const TangentFrame *frame, vvec local)
{
    const vvec bent = along(along(scale(frame->front, local.z), frame->tangent, local.x),
                            frame->bitangent, local.y);
    return choose3(dot(bent, bent) > 1e-12f, scale(unit(bent), frame->facing), s->smooth);
}

#endif
