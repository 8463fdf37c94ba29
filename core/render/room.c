#include "core/render/room.h"

#include <stdlib.h>

/* Shares of the spots all round. */
#define LEAST_WALL 0.01f
#define LEAST_CEILING 0.06f
#define MOST_BEYOND 0.08f /* seen through doors and windows, or past a beam */
/* Trim, beams and frames that stand out of a wall by this share of the room's size belong to it. */
#define TRIM 0.08f

static int by_distance(const void *a, const void *b)
{
    const Spot *first = *(const Spot *const *)a, *second = *(const Spot *const *)b;
    const int order = (first->distance > second->distance) - (first->distance < second->distance);
    return order ? order : (first > second) - (first < second);
}

/* NULL if less than an eighth of them are hits. */
static const Spot *median_hit(const Spot *spots)
{
    const Spot *hits[SPOT_COUNT];
    size_t count = 0;
    for (int i = 0; i < SPOT_COUNT; i++)
        if (spots[i].is_hit)
            hits[count++] = &spots[i];
    if (count < SPOT_COUNT / 8)
        return NULL;
    qsort((void *)hits, count, sizeof(const Spot *), by_distance);
    return hits[count / 2];
}

bool find_standpoint(const Spot seen[SPOT_COUNT], vec3s *point)
{
    const Spot *median = median_hit(seen);
    if (!median)
        return false;
    /* The camera may look in from far outside, so the step back goes by the size of what it sees.
     */
    float step = median->distance * 0.6f;
    for (int round = 0; round < 20; round++, step /= 2) {
        int near = 0;
        for (int i = 0; i < SPOT_COUNT; i++)
            near +=
                seen[i].is_hit && glms_vec3_distance(seen[i].position, median->position) > step / 2;
        if (near > SPOT_COUNT / 16)
            break;
    }
    *point = glms_vec3_muladds(median->view, step, median->position);
    return true;
}

static float height_over(Plane plane, vec3s point)
{
    return glms_vec3_dot(plane.normal, point) - plane.offset;
}

static bool lies_on(Plane plane, const Spot *spot, float trim)
{
    return glms_vec3_dot(plane.normal, spot->normal) > 0.98f &&
           fabsf(height_over(plane, spot->position)) < trim;
}

/* The share of the spots that lie on the plane, or 0 if it is no wall. */
static float wall_share(const Spot *spots, Plane plane, float trim)
{
    int on = 0, beyond = 0;
    for (int i = 0; i < SPOT_COUNT; i++) {
        on += spots[i].is_hit && lies_on(plane, &spots[i], trim);
        beyond += spots[i].is_hit && height_over(plane, spots[i].position) < -trim;
    }
    return (float)beyond > MOST_BEYOND * SPOT_COUNT ? 0 : (float)on / SPOT_COUNT;
}

Room find_room(const Spot around[SPOT_COUNT], bool z_up)
{
    Room room = {0};
    int above = 0;
    for (int i = 0; i < SPOT_COUNT; i++)
        above += around[i].is_hit && to_y_up(around[i].view, z_up).y < -0.5f;
    /* A quarter of all directions lie more than 30 degrees up. */
    if ((float)above < 0.7f * SPOT_COUNT / 4)
        return room;
    const float trim = TRIM * median_hit(around)->distance;
    float ceiling = 0;
    bool is_taken[SPOT_COUNT] = {0};
    for (int i = 0; i < SPOT_COUNT && room.count < MAX_WALLS; i++) {
        const Spot *spot = &around[i];
        const float facing_up = to_y_up(spot->normal, z_up).y;
        if (!spot->is_hit || is_taken[i] || facing_up > 0.5f)
            continue;
        const Plane plane = {spot->normal, glms_vec3_dot(spot->normal, spot->position)};
        for (int k = i; k < SPOT_COUNT; k++)
            is_taken[k] |= lies_on(plane, &around[k], trim / 4);
        const float share = wall_share(around, plane, trim);
        if (share < LEAST_WALL)
            continue;
        ceiling += facing_up < -0.3f ? share : 0;
        room.walls[room.count++] = (Plane){plane.normal, plane.offset + trim};
    }
    return ceiling < LEAST_CEILING ? (Room){0} : room;
}
