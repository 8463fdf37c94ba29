/* Creases and contacts. On flat faces, occlusion is measured at the corners of a grid that is fixed
 * in the world, so many samples share each measurement and no camera move can shift an edge. */
#ifndef CORE_KERNEL_SHADOWS_CREASES_H
#define CORE_KERNEL_SHADOWS_CREASES_H

#include "core/kernel/shadows/drawn_occlusion.h"

/* The open share of its surroundings below which a point lies in a crease. Where two walls meet, it
 * is a half. */
#define IN_CREASE 0.78f
/* The same, for a corner that lies inside something and says nothing of the face beside that. */
#define BURIED 0.1f

enum {
    CELLS_PER_REACH = 6,
    HEIGHTS_PER_CELL = 32, /* a corner's height and normal are rounded, to name it */
    NORMAL_STEPS = 32,
    KEPT_CORNERS = 2048
};

/* A value follows from its name alone, so the order of samples changes no bit. */
typedef struct CreaseCorners {
    uint64_t names[KEPT_CORNERS];
    float open[KEPT_CORNERS];
} CreaseCorners;

typedef struct GridCorner {
    int32_t place[3], normal[3];
    int32_t axis; /* along which `place` counts heights, not cells */
    int32_t ignored_instance;
    float cell;
} GridCorner;

static float measure_corner(const Tracer *tracer, const Surface *s, const GridCorner *corner)
{
    static const struct {
        int rays;
        float margin; /* its error, and what the share can change over a cell */
    } rounds[] = {{16, 0.2f}, {64, 0.12f}, {256, 0}};
    vec3s point, normal;
    for (int k = 0; k < 3; k++) {
        point.raw[k] =
            (float)corner->place[k] * corner->cell / (k == corner->axis ? HEIGHTS_PER_CELL : 1);
        normal.raw[k] = (float)corner->normal[k];
    }
    normal = glms_vec3_normalize(normal);
    point = glms_vec3_muladds(normal, 1.5f * corner->cell / HEIGHTS_PER_CELL, point);
    Hemispheres over = {splat3(point), splat3(normal), splat3(normal),
                        splat(CELLS_PER_REACH * corner->cell)};
    float open = 1, sent = 1;
    for (size_t i = 0; i < COUNT_OF(rounds); i++) {
        over.count = rounds[i].rays;
        feel_together(tracer, s, &over, &open, &sent);
        if (fabsf(open - IN_CREASE * sent) > rounds[i].margin * sent)
            break;
    }
    return open / glm_max(sent, 1);
}

static float open_at_corner(const Tracer *tracer, const Surface *s, const GridCorner *corner)
{
    const uint64_t name = hash_bytes(HASH_SEED, corner, sizeof *corner);
    const size_t at = (name >> 32) % KEPT_CORNERS;
    CreaseCorners *kept = tracer->creases;
    if (kept->names[at] != name) {
        kept->names[at] = name;
        kept->open[at] = measure_corner(tracer, s, corner);
    }
    return kept->open[at];
}

/* Sets `open` in those of `lanes` that share the first one's plane and cell, and returns them. */
static vint open_in_cell(const Tracer *tracer, const Surface *s, vint lanes, float cell,
                         vfloat *open)
{
    const int first = first_lane(lanes);
    const vec3s normal = lane3(s->geometric, first), sizes = glms_vec3_abs(normal);
    /* The factors keep a roof of 45 degrees from falling between two axes. */
    const int axis = 0.97f * sizes.x > glm_max(sizes.y, 0.93f * sizes.z) ? 0
                     : sizes.y > 0.93f * sizes.z                         ? 1
                                                                         : 2;
    const int a = (axis + 1) % 3, b = (axis + 2) % 3;
    const vvec place = scale(s->position, splat(1 / cell));
    const vfloat at[3] = {place.x, place.y, place.z};
    const vfloat u = at[a] - floorf(at[a][first]), v = at[b] - floorf(at[b][first]);
    const vfloat above = dot(sub(place, splat3(lane3(place, first))), splat3(normal));
    lanes &= (u >= 0) & (u <= 1) & (v >= 0) & (v <= 1) & (vabs(above) < 0.5f / HEIGHTS_PER_CELL) &
             (dot(s->geometric, splat3(normal)) > 0.9999f);
    lanes |= mask_of(1u << first);
    GridCorner corner = {.axis = axis,
                         .cell = cell,
                         .ignored_instance = s->object->self_shadow ? -1 : s->instance_index};
    for (int k = 0; k < 3; k++)
        corner.normal[k] = (int32_t)lrintf(normal.raw[k] * NORMAL_STEPS);
    vfloat sum = {0}, total = splat(1e-9f);
    for (int i = 0; i < 4; i++) {
        const float du = (float)(i & 1) - u[first], dv = (float)(i >> 1) - v[first];
        const float height =
            at[axis][first] - (du * normal.raw[a] + dv * normal.raw[b]) / normal.raw[axis];
        corner.place[a] = (int32_t)floorf(at[a][first]) + (i & 1);
        corner.place[b] = (int32_t)floorf(at[b][first]) + (i >> 1);
        corner.place[axis] = (int32_t)floorf(height * HEIGHTS_PER_CELL + 0.4142f);
        const float value = open_at_corner(tracer, s, &corner);
        const vfloat weight =
            (i & 1 ? u : 1 - u) * (i >> 1 ? v : 1 - v) * (value < BURIED ? 0.0f : 1.0f);
        sum += weight * value;
        total += weight;
    }
    *open = choose(lanes, sum / total, *open);
    return lanes;
}

static vint in_creases(const Tracer *tracer, const Surface *s)
{
    const float reach = s->params->occlusion_distance, cell = reach / CELLS_PER_REACH;
    /* A sliver, or a cell as small as a pixel, has too few samples to share its corners. */
    const vfloat longest = vmax(length(s->edge1), length(s->edge2));
    const vint is_wide = (length(cross(s->edge1, s->edge2)) > cell * longest) &
                         (cell > 2 * footprint(&tracer->frame->camera, s->depth));
    const bool has_grid =
        tracer->creases && !s->object->mesh->curves && !s->object->only_catchers_cast;
    const vint on_grid = s->lanes & mask_if(has_grid) & is_wide &
                         (dot(s->smooth, s->geometric) > 0.99f) &
                         (s->tolerance < cell / HEIGHTS_PER_CELL);
    vfloat open = splat(1);
    for (vint waiting = on_grid; any(waiting);)
        waiting &= ~open_in_cell(tracer, s, waiting, cell, &open);
    const vint others = s->lanes & ~on_grid;
    return (open < IN_CREASE) |
           (any(others) ? is_closed_in(tracer, s, others, reach, IN_CREASE) : others);
}

#endif
