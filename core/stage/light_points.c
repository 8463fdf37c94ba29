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

bool stage_light_points(Stage *stage, Scene *scene)
{
    const int coarse = stage->params.shadow_samples, total = coarse * (1 + FINE_LIGHT_POINTS);
    if (stage->light_points.count == 2 * (size_t)total)
        return true;
    stage->light_points.count = 0;
    if (!LIST_RESERVE(&scene->memory, stage->light_points, 2 * (size_t)total))
        return false;
    for (int shape = SHAPE_RECTANGLE; shape <= SHAPE_ELLIPSE; shape++) {
        LightPoint *points = stage->light_points.items + stage->light_points.count;
        spread_points(points, coarse, shape);
        spread_points(points + coarse, total - coarse, shape);
        for (int i = coarse; i < total; i++)
            find_nearest(&points[i], points, coarse);
        stage->light_points.count += (size_t)total;
    }
    return true;
}
