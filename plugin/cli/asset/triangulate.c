/* Ear clipping. A grid of the reflex corners keeps each test local, and only the neighbours of a
 * clipped ear are tested again, so the time grows about as the corners do. */
#include "asset/triangulate.h"

#include <cglm/cglm.h>
#include <string.h>

/* A polygon that touches or crosses itself can run out of ears. */
enum { MOST_RESCANS = 16 };

typedef struct Corner {
    double at[2];
    struct Corner *before, *after, *next_in_cell, *next_to_test;
    bool clipped, waiting;
} Corner;

typedef struct Outline {
    Corner *corners, *any;
    uint32_t remaining, *out;
    Corner **cells;
    int side;
    double low[2], cells_to_unit[2];
    Corner *first_to_test, *last_to_test;
} Outline;

/* Twice the area, as a vector. */
static void area_of(const float *positions, const uint32_t *points, uint32_t count, double *area)
{
    const float *origin = positions + 3 * (size_t)points[0];
    area[0] = area[1] = area[2] = 0;
    for (uint32_t i = 1; i + 1 < count; i++) {
        const float *a = positions + 3 * (size_t)points[i];
        const float *b = positions + 3 * (size_t)points[i + 1];
        for (int x = 0, y = 1, z = 2; x < 3; x++, y = z, z = x - 1)
            area[x] += ((double)a[y] - origin[y]) * ((double)b[z] - origin[z]) -
                       ((double)a[z] - origin[z]) * ((double)b[y] - origin[y]);
    }
}

/* Above 0 if the three go anticlockwise. */
static double turn(const Corner *a, const Corner *b, const Corner *c)
{
    return (b->at[0] - a->at[0]) * (c->at[1] - a->at[1]) -
           (b->at[1] - a->at[1]) * (c->at[0] - a->at[0]);
}

static bool is_convex(const Corner *corner)
{
    return turn(corner->before, corner, corner->after) > 0;
}

static bool coincide(const Corner *a, const Corner *b)
{
    return a->at[0] == b->at[0] && a->at[1] == b->at[1];
}

static int cell_of(const Outline *outline, double at, int axis)
{
    double cell = (at - outline->low[axis]) * outline->cells_to_unit[axis];
    return cell > 0 ? (int)fmin(cell, outline->side - 1) : 0;
}

static void flatten(Outline *outline, const float *positions, const uint32_t *points)
{
    const uint32_t count = outline->remaining;
    double area[3], high[2] = {-INFINITY, -INFINITY};
    area_of(positions, points, count, area);
    int normal = fabs(area[0]) > fabs(area[1]) ? 0 : 1;
    normal = fabs(area[2]) > fabs(area[normal]) ? 2 : normal;
    const int axes[2] = {(normal + (area[normal] > 0 ? 1 : 2)) % 3,
                         (normal + (area[normal] > 0 ? 2 : 1)) % 3};
    for (uint32_t i = 0; i < count; i++) {
        Corner *corner = &outline->corners[i];
        corner->before = &outline->corners[(i + count - 1) % count];
        corner->after = &outline->corners[(i + 1) % count];
        for (int axis = 0; axis < 2; axis++) {
            corner->at[axis] = positions[3 * (size_t)points[i] + axes[axis]];
            outline->low[axis] = fmin(outline->low[axis], corner->at[axis]);
            high[axis] = fmax(high[axis], corner->at[axis]);
        }
    }
    for (int axis = 0; axis < 2; axis++)
        outline->cells_to_unit[axis] = outline->side / (high[axis] - outline->low[axis]);
    for (Corner *corner = outline->corners; corner < outline->corners + count; corner++) {
        if (is_convex(corner))
            continue;
        Corner **cell = &outline->cells[cell_of(outline, corner->at[1], 1) * outline->side +
                                        cell_of(outline, corner->at[0], 0)];
        corner->next_in_cell = *cell;
        *cell = corner;
    }
}

/* The two sides of a bridge to a hole have corners in the same places, which are in no one's way.
 */
static bool is_in_the_way(const Corner *other, const Corner *ear)
{
    const Corner *a = ear->before, *c = ear->after;
    return !other->clipped && turn(a, ear, other) >= 0 && turn(ear, c, other) >= 0 &&
           turn(c, a, other) >= 0 && !coincide(other, a) && !coincide(other, ear) &&
           !coincide(other, c);
}

static bool is_ear(const Outline *outline, const Corner *ear)
{
    const Corner *a = ear->before, *c = ear->after;
    if (coincide(a, ear) || coincide(ear, c) || coincide(a, c))
        return true;
    if (!is_convex(ear))
        return false;
    int low[2], high[2];
    for (int axis = 0; axis < 2; axis++) {
        low[axis] = cell_of(outline, fmin(ear->at[axis], fmin(a->at[axis], c->at[axis])), axis);
        high[axis] = cell_of(outline, fmax(ear->at[axis], fmax(a->at[axis], c->at[axis])), axis);
    }
    for (int y = low[1]; y <= high[1]; y++)
        for (int x = low[0]; x <= high[0]; x++)
            for (const Corner *other = outline->cells[y * outline->side + x]; other;
                 other = other->next_in_cell)
                if (is_in_the_way(other, ear))
                    return false;
    return true;
}

static void test_later(Outline *outline, Corner *corner)
{
    if (corner->waiting)
        return;
    corner->waiting = true;
    corner->next_to_test = NULL;
    *(outline->first_to_test ? &outline->last_to_test->next_to_test : &outline->first_to_test) =
        corner;
    outline->last_to_test = corner;
}

static void clip(Outline *outline, Corner *ear)
{
    *outline->out++ = (uint32_t)(ear->before - outline->corners);
    *outline->out++ = (uint32_t)(ear - outline->corners);
    *outline->out++ = (uint32_t)(ear->after - outline->corners);
    ear->clipped = true;
    ear->before->after = outline->any = ear->after;
    ear->after->before = ear->before;
    outline->remaining--;
    test_later(outline, ear->before);
    test_later(outline, ear->after);
}

static void clip_all(Outline *outline)
{
    for (int rescans = 0; outline->remaining > 2;) {
        Corner *corner = outline->first_to_test;
        if (corner) {
            outline->first_to_test = corner->next_to_test;
            corner->waiting = false;
            if (is_ear(outline, corner))
                clip(outline, corner);
        } else if (rescans++ < MOST_RESCANS) {
            for (corner = outline->any; !corner->waiting; corner = corner->after)
                test_later(outline, corner);
        } else {
            clip(outline, is_convex(outline->any) ? outline->any : outline->any->after);
        }
    }
}

/* Whether a quad's angle at that corner, taken by way of its diagonal, is past a half turn. A quad
 * that is only twisted has none, so it is cut alike in every pose. */
static bool is_dented(const float *positions, const uint32_t *points, int corner)
{
    vec3 ways[3];
    for (int i = 0; i < 3; i++) {
        glm_vec3_sub((float *)positions + 3 * (size_t)points[(corner + 1 + i) % 4],
                     (float *)positions + 3 * (size_t)points[corner], ways[i]);
        glm_vec3_divs(ways[i], glm_vec3_norm(ways[i]), ways[i]);
    }
    return glm_vec3_dot(ways[0], ways[1]) + glm_vec3_dot(ways[2], ways[1]) < 1e-6f;
}

void triangulate(const float *positions, const uint32_t *points, uint32_t count, uint32_t *corners)
{
    static const uint32_t fans[2][6] = {{0, 1, 2, 0, 2, 3}, {1, 2, 3, 1, 3, 0}};
    if (count <= 4) {
        memcpy(corners,
               fans[count == 4 &&
                    (is_dented(positions, points, 1) || is_dented(positions, points, 3))],
               3 * (count - 2) * sizeof *corners);
        return;
    }
    enum { FEW = 16 }; /* these need no memory but the stack's */
    Arena arena = {0};
    Corner few[FEW] = {0}, *only_cell = NULL;
    Outline outline = {.corners = few,
                       .remaining = count,
                       .out = corners,
                       .cells = &only_cell,
                       .side = 1,
                       .low = {INFINITY, INFINITY}};
    if (count > FEW) {
        outline.side = (int)sqrt(count);
        outline.corners = ALLOCATE(&arena, Corner, count);
        outline.cells = ALLOCATE(&arena, Corner *, count);
    }
    outline.any = outline.corners;
    flatten(&outline, positions, points);
    clip_all(&outline);
    arena_release(&arena);
}
