/* Far from what casts it, a soft shadow changes slowly. It is then measured at the corners of a
 * grid of pixels, so that many samples share each measurement and a band's edge has no steps. */
#ifndef CORE_KERNEL_SHADOWS_SHADOW_CORNERS_H
#define CORE_KERNEL_SHADOWS_SHADOW_CORNERS_H

#include "core/kernel/shadows/fine_share.h"
#include "core/kernel/visibility/nearest_hit.h"

/* In pixels: a cell's side, and that for one sample to a pixel. */
enum { SHADOW_CELL = 2, COARSE_SHADOW_CELL = 4 };
enum { KEPT_SHADOW_CORNERS = 4096 };
/* The narrowest penumbra that is blended, in cells. */
#define CELLS_TO_A_PENUMBRA 4.0f

typedef struct ShadowCorner {
    vec3s position, normal;
    int32_t instance;   /* BVH_MISS where it cannot serve */
    float share, error; /* of the light that it sees */
} ShadowCorner;

typedef struct ShadowCorners {
    bool is_cleared; /* not until it is first used */
    uint64_t names[KEPT_SHADOW_CORNERS];
    ShadowCorner items[KEPT_SHADOW_CORNERS];
} ShadowCorners;

/* The share of a light that some lanes see, within about `tolerance`, by rays as long as `reach`.
 */
typedef vfloat ShareMeter(const Tracer *tracer, const Surface *s, const Light *light,
                          const ShadowStart *start, vint lanes, float tolerance, float reach);

typedef struct ShadowCell {
    const Tracer *tracer;
    const Light *light;
    ShareMeter *meter;
    float clearance;
    int x, y, side;
    ShadowCorner *corners[4]; /* row by row */
} ShadowCell;

INLINE int shadow_cell_for(const Tracer *tracer)
{
    const bool is_coarse =
        tracer->scouting || tracer->purpose == FOR_DATA || tracer->frame->side == 1;
    return is_coarse ? COARSE_SHADOW_CELL : SHADOW_CELL;
}

/* What casts a shadow from further off than this gives it no detail that a cell would miss. 0 if
 * corners cannot serve. `angle` is the width of the light, seen from the first lane. */
static float clearance_for(const Tracer *tracer, const Surface *s, const Incoming *in, vint lanes,
                           float angle)
{
    if (!tracer->shadow_corners || !(angle > 0) || s->object->only_catchers_cast ||
        s->object->mesh->curves ||
        any(lanes &
            ((s->path->bounces > 0) | (s->face_share > 0) | (dot(s->smooth, in->direction) <= 0))))
        return 0;
    const int first = first_lane(lanes);
    const float pixel = camera_footprint(&tracer->frame->camera, s->depth[first]) /
                        glm_max(dot(s->geometric, s->view)[first], 0.1f);
    const float clearance = CELLS_TO_A_PENUMBRA * (float)shadow_cell_for(tracer) * pixel / angle;
    vfloat farthest = {0};
    for (const Tree *tree = tracer->stage->trees; tree < tracer->stage->trees + TREE_COUNT; tree++)
        if (tree->bvh)
            farthest = vmax(leave_box(&tree->bounds, s->position, in->direction), farthest);
    return clearance < glm_min(farthest[first], in->distance[first]) ? clearance : 0;
}

static void measure_on_surface(const ShadowCell *cell, Surface *s, vint lanes, bool are_new,
                               float tolerance)
{
    const Light *light = cell->light;
    const vvec direction = light->type == LIGHT_SUN
                               ? splat3(light->axis)
                               : unit(sub(splat3(light->position), s->position));
    const ShadowStart start = shadow_start(s, light, direction);
    s->lanes = lanes & ~start.far_side;
    s->normal = s->smooth;
    /* A corner in a sharp shadow would spread that over its cells. */
    if (are_new)
        s->lanes &= cell->meter(cell->tracer, s, light, &start, s->lanes, COARSE_ERROR,
                                cell->clearance / 2) == 1;
    if (!any(s->lanes))
        return;
    const vfloat shares =
        cell->meter(cell->tracer, s, light, &start, s->lanes, tolerance, FARTHEST);
    FOR_EACH_LANE (i, lane_bits(s->lanes))
        *cell->corners[i] = (ShadowCorner){lane3(s->position, i), lane3(s->smooth, i),
                                           s->instance_index, shares[i], tolerance};
}

/* `which` has a bit for each corner. */
static void measure_corners(const ShadowCell *cell, unsigned which, bool are_new, float tolerance)
{
    Tracer tracer = *cell->tracer;
    tracer.among_cut_outs = false;
    const Path path =
        camera_path(&tracer.frame->camera, to_float(cell->x + (lane_numbers() & 1) * cell->side),
                    to_float(cell->y + (lane_numbers() >> 1 & 1) * cell->side));
    Packet packet;
    find_surfaces(&tracer, &path, mask_of(which), &packet);
    FOR_EACH_LANE (i, which)
        *cell->corners[i] = (ShadowCorner){.instance = BVH_MISS, .error = COARSE_ERROR};
    FOR_EACH_DISTINCT (instance, packet.hits.instance,
                       mask_of(which) & (packet.hits.instance != BVH_MISS)) {
        Surface s;
        surface_init(&s, &tracer, &path, &packet, &instance);
        measure_on_surface(cell, &s, instance.lanes, are_new, tolerance);
    }
}

/* Returns those that are not known yet. */
static unsigned find_corners(ShadowCell *cell)
{
    ShadowCorners *kept = cell->tracer->shadow_corners;
    if (!kept->is_cleared)
        memset(kept->names, 0, sizeof kept->names);
    kept->is_cleared = true;
    const uint64_t light = (uint64_t)(cell->light - cell->tracer->stage->lights.items) + 1;
    unsigned unknown = 0;
    for (int i = 0; i < 4; i++) {
        const uint32_t column = (uint32_t)(cell->x + (i & 1) * cell->side) / SHADOW_CELL & 0xfffff;
        const uint32_t row = (uint32_t)(cell->y + (i >> 1) * cell->side) / SHADOW_CELL & 0xfffff;
        const uint64_t name = light << 40 | (uint64_t)row << 20 | column;
        /* One light's corners in a tile all have their own places. */
        const size_t at =
            (column + row * (GRID / SHADOW_CELL + 3) + light * 1237) % KEPT_SHADOW_CORNERS;
        unknown |= (unsigned)(kept->names[at] != name) << i;
        kept->names[at] = name;
        cell->corners[i] = &kept->items[at];
    }
    return unknown;
}

static bool lies_on_surface(const ShadowCell *cell, const Surface *s, vint lanes)
{
    const vfloat near =
        0.5f * (float)cell->side * footprint(&cell->tracer->frame->camera, s->depth);
    for (int i = 0; i < 4; i++) {
        const ShadowCorner *corner = cell->corners[i];
        if (corner->instance != s->instance_index ||
            any(lanes &
                ((vabs(dot(sub(splat3(corner->position), s->position), s->geometric)) > near) |
                 (dot(splat3(corner->normal), s->smooth) < 0.97f))))
            return false;
    }
    return true;
}

static vfloat blend(const ShadowCell *cell, const Path *path)
{
    const vfloat across = (path->x - (float)cell->x) / (float)cell->side;
    const vfloat down = (path->y - (float)cell->y) / (float)cell->side;
    ShadowCorner *const *at = cell->corners;
    return saturate(mix(mix(splat(at[0]->share), splat(at[1]->share), across),
                        mix(splat(at[2]->share), splat(at[3]->share), across), down));
}

/* A power of two below COARSE_ERROR, so that neighbours mostly ask for the same. */
static float tolerance_in(const ShadowCell *cell)
{
    float least = 1, most = 0, tolerance = OUTLINE_ERROR;
    for (int i = 0; i < 4; i++) {
        least = glm_min(least, cell->corners[i]->share);
        most = glm_max(most, cell->corners[i]->share);
    }
    const float unseen = tolerance_for(cell->tracer, most - least, (float)cell->side);
    for (int round = 0; round < BISECTIONS && tolerance > unseen; round++)
        tolerance /= 2;
    return tolerance;
}

/* An edge that has run by two corners most often goes on through the cell. */
static float expected_tolerance(const ShadowCell *cell, unsigned unknown)
{
    if (cell->tracer->scouting || __builtin_popcount(unknown) > 2)
        return COARSE_ERROR;
    float error = 0;
    FOR_EACH_LANE (i, ~unknown & 0xf)
        error = glm_max(error, cell->corners[i]->error);
    return error;
}

/* Sets `shares` in a cell's lanes, unless its corners do not lie on their surface. */
static bool blend_in_cell(ShadowCell *cell, const Surface *s, const BandEdges *edges, vint lanes,
                          vfloat *shares)
{
    const unsigned unknown = find_corners(cell);
    if (unknown)
        measure_corners(cell, unknown, true, expected_tolerance(cell, unknown));
    if (!lies_on_surface(cell, s, lanes))
        return false;
    const float tolerance = tolerance_in(cell);
    float error = 0;
    unsigned rough = 0;
    for (int i = 0; i < 4; i++) {
        error = glm_max(error, cell->corners[i]->error);
        rough |= (unsigned)(cell->corners[i]->error > tolerance) << i;
    }
    if (rough && any(lanes & may_change_band(edges, blend(cell, s->path), error)))
        measure_corners(cell, rough, false, tolerance);
    *shares = choose(lanes, blend(cell, s->path), *shares);
    return true;
}

/* Returns the lanes whose `shares` it has set. */
static vint blend_corners(const Tracer *tracer, const Surface *s, const Incoming *in, vint lanes,
                          ShareMeter *meter, float clearance, vfloat *shares)
{
    const int side = shadow_cell_for(tracer);
    /* A block of first samples then lies in one cell. */
    const vint x = ((to_int(vfloor(s->path->x)) + SHADOW_CELL) & -side) - SHADOW_CELL;
    const vint y = ((to_int(vfloor(s->path->y)) + SHADOW_CELL) & -side) - SHADOW_CELL;
    vint blended = {0};
    FOR_EACH_DISTINCT (row, y, lanes)
        FOR_EACH_DISTINCT (column, x, row.lanes) {
            ShadowCell cell = {tracer, in->light, meter, clearance, column.value, row.value, side};
            if (blend_in_cell(&cell, s, &in->edges, column.lanes, shares))
                blended |= column.lanes;
        }
    return blended;
}

#endif
