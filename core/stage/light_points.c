#include "core/stage/light_points.h"

#include <stdlib.h>

static int z_curve_position(const LightPoint *point)
{
    int position = 0;
    for (int axis = 0; axis < 2; axis++) {
        const int cell = (int)((point->place[axis] + 1) * 16383);
        for (int bit = 0; bit < 15; bit++)
            position |= (cell >> bit & 1) << (2 * bit + axis);
    }
    return position;
}

static int compare_points(const void *a, const void *b)
{
    return z_curve_position(a) - z_curve_position(b);
}

/* Shirley and Chiu's concentric map, backwards: each ring of the disc becomes a square. */
static LightPoint on_square(float radius, float turn)
{
    const float along_side = 2 * fmodf(4 * turn, 1) - 1;
    const float sides[4][2] = {
        {1, along_side}, {-along_side, 1}, {-1, -along_side}, {along_side, -1}};
    const float *place = sides[(int)(4 * turn) % 4];
    return (LightPoint){{radius * place[0], radius * place[1]}};
}

/* Vogel's spiral, which has no straight rows for the edge of a shadow to line up with. It is sorted
 * so that the rays of a packet stay together. */
static void spread_points(LightPoint *points, int count, int shape)
{
    for (int i = 0; i < count; i++) {
        const float radius = sqrtf(((float)i + 0.5f) / (float)count);
        const float turn = (float)fmod(i * 0.6180339887, 1), angle = 2 * GLM_PIf * turn;
        points[i] = shape == SHAPE_ELLIPSE
                        ? (LightPoint){{radius * cosf(angle), radius * sinf(angle)}}
                        : on_square(radius, turn);
    }
    qsort(points, (size_t)count, sizeof *points, compare_points);
}

static void find_nearest(LightPoint *point, const LightPoint *coarse, int count)
{
    enum { NEAREST = sizeof point->nearest };
    float least[NEAREST] = {INFINITY, INFINITY, INFINITY, INFINITY};
    for (int i = 0; i < count; i++) {
        const float dx = point->place[0] - coarse[i].place[0];
        const float dy = point->place[1] - coarse[i].place[1];
        int rank = NEAREST;
        for (; rank > 0 && dx * dx + dy * dy < least[rank - 1]; rank--)
            if (rank < NEAREST) {
                least[rank] = least[rank - 1];
                point->nearest[rank] = point->nearest[rank - 1];
            }
        if (rank < NEAREST) {
            least[rank] = dx * dx + dy * dy;
            point->nearest[rank] = (uint8_t)i;
        }
    }
}

/* The disc's rim is a polygon of the same area. */
static LightPoint on_rim(int number, int shape)
{
    const float turn = (float)number / RIM_LIGHT_POINTS, step = 2 * GLM_PIf / RIM_LIGHT_POINTS;
    const float radius = sqrtf(step / sinf(step)), angle = 2 * GLM_PIf * turn;
    return shape == SHAPE_ELLIPSE ? (LightPoint){{radius * cosf(angle), radius * sinf(angle)}}
                                  : on_square(1, turn);
}

/* Twice its area if it belongs to Delaunay's triangulation, or else 0. */
static double delaunay_area(const LightPoint *points, int count, const uint16_t corners[3])
{
    const float *a = points[corners[0]].place, *b = points[corners[1]].place,
                *c = points[corners[2]].place;
    const double bx = (double)b[0] - a[0], by = (double)b[1] - a[1];
    const double cx = (double)c[0] - a[0], cy = (double)c[1] - a[1], area = bx * cy - by * cx;
    if (fabs(area) < 1e-6)
        return 0;
    /* From `a` across the circle through all three. */
    const double b2 = bx * bx + by * by, c2 = cx * cx + cy * cy;
    const double across_x = (cy * b2 - by * c2) / area, across_y = (bx * c2 - cx * b2) / area;
    for (int i = 0; i < count; i++) {
        const double x = (double)points[i].place[0] - a[0], y = (double)points[i].place[1] - a[1];
        if (x * (x - across_x) + y * (y - across_y) < -1e-9)
            return 0;
    }
    return fabs(area);
}

static uint16_t edge_between(LightShape *shape, uint16_t from, uint16_t to)
{
    size_t i = 0;
    while (i < shape->edges.count &&
           (shape->edges.items[i].ends[0] != from || shape->edges.items[i].ends[1] != to))
        i++;
    if (i == shape->edges.count)
        shape->edges.items[shape->edges.count++] = (LightEdge){{from, to}};
    return (uint16_t)i;
}

/* The points are few, so every three are tried. */
static bool add_facets(const Memory *memory, LightShape *shape, uint16_t count)
{
    for (uint16_t a = 0; a < count; a++)
        for (uint16_t b = a + 1; b < count; b++)
            for (uint16_t c = b + 1; c < count; c++) {
                const double area =
                    delaunay_area(shape->points.items, count, (uint16_t[]){a, b, c});
                if (area == 0)
                    continue;
                if (!LIST_RESERVE(memory, shape->edges, 3))
                    return false;
                LightFacet facet = {{a, b, c}, .area = (float)area};
                facet.edges[0] = edge_between(shape, b, c);
                facet.edges[1] = edge_between(shape, a, c);
                facet.edges[2] = edge_between(shape, a, b);
                if (!LIST_APPEND(memory, shape->facets, facet))
                    return false;
            }
    return true;
}

static bool make_shape(const Memory *memory, LightShape *shape, int kind, int coarse)
{
    const int corners = coarse + RIM_LIGHT_POINTS, total = corners + coarse * FINE_LIGHT_POINTS;
    if (shape->points.count == (size_t)total)
        return true;
    shape->points.count = shape->edges.count = shape->facets.count = 0;
    if (!LIST_RESERVE(memory, shape->points, (size_t)total))
        return false;
    LightPoint *points = shape->points.items;
    spread_points(points, coarse, kind);
    for (int i = 0; i < RIM_LIGHT_POINTS; i++)
        points[coarse + i] = on_rim(i, kind);
    spread_points(points + corners, total - corners, kind);
    for (int i = corners; i < total; i++)
        find_nearest(&points[i], points, coarse);
    if (!add_facets(memory, shape, (uint16_t)corners))
        return false;
    shape->points.count = (size_t)total;
    return true;
}

bool stage_light_points(Stage *stage, Scene *scene)
{
    bool has_size = false;
    for (size_t i = 0; i < stage->lights.count; i++)
        has_size |= stage->lights.items[i].radius > 0;
    for (int kind = SHAPE_RECTANGLE; has_size && kind <= SHAPE_ELLIPSE; kind++)
        if (!make_shape(&scene->memory, &stage->light_shapes[kind], kind,
                        stage->params.shadow_samples))
            return false;
    return true;
}
