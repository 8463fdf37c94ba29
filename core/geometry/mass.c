/* The strands' gravity, turned round. It is smooth however they lie, and unlike the slope of their
 * density it points outwards all through a thin layer on a scalp. */
#include "core/geometry/mass.h"

#include "core/geometry/triangles.h"

enum { FEWEST_SEGMENTS = 2000, MOST_WEIGHED = 100000 };

#define THICKEST 0.004f /* a mean radius, as a share of the whole */
#define SOFTENING 2.0f  /* in squared cells */

bool is_mass_of_strands(const Mesh *mesh)
{
    if (!mesh->curves || mesh->spheres || mesh->primitive_count < FEWEST_SEGMENTS)
        return false;
    float sum = 0, count = 0;
    for (size_t i = 0; i < mesh->primitive_count; i += mesh->primitive_count / 997 + 1, count++)
        sum += attribute_at(&mesh->points, 3 * i)[3];
    return sum < THICKEST * count * box_size(mesh->bounds);
}

static vec3s grid_point(int index)
{
    const int row = index / MASS_SIDE, layer = row / MASS_SIDE;
    return (vec3s){{(float)(index % MASS_SIDE), (float)(row % MASS_SIDE), (float)layer}};
}

/* Shared among eight points, so that nothing jumps as the hair moves. */
static void deposit(float *weights, vec3s place, float weight)
{
    for (int corner = 0; corner < 8; corner++) {
        int index = 0;
        float share = weight;
        for (int k = 2; k >= 0; k--) {
            const float at = glm_clamp(place.raw[k], 0, MASS_SIDE - 1.001f), part = at - floorf(at);
            index = index * MASS_SIDE + (int)at + (corner >> k & 1);
            share *= corner >> k & 1 ? part : 1 - part;
        }
        weights[index] += share;
    }
}

Mass *find_mass(const Memory *memory, const Mesh *mesh)
{
    Mass *mass = memory_zeroed(memory, 1, sizeof *mass);
    if (!mass)
        return NULL;
    mass->cell =
        glms_vec3_max(glms_vec3_sub(mesh->bounds.high, mesh->bounds.low)) / (MASS_SIDE - 1);
    mass->corner = glms_vec3_subs(box_centre(mesh->bounds), mass->cell * (MASS_SIDE - 1) / 2);
    float weights[MASS_POINTS] = {0};
    for (size_t i = 0; i < mesh->primitive_count; i += mesh->primitive_count / MOST_WEIGHED + 1) {
        const Triangle segment = triangle_at(&mesh->points, i);
        const vec3s place = glms_vec3_divs(glms_vec3_sub(segment.first, mass->corner), mass->cell);
        const float weight = glms_vec3_norm(segment.edge1) / mass->cell;
        if (all_within(place.raw, 3, MASS_SIDE) && weight < INFINITY)
            deposit(weights, place, weight);
    }
    for (int from = 0; from < MASS_POINTS; from++)
        for (int to = 0; to < MASS_POINTS && weights[from] > 0; to++) {
            const vec3s away = glms_vec3_sub(grid_point(to), grid_point(from));
            const float squared = glms_vec3_norm2(away) + SOFTENING;
            const float push = weights[from] / (squared * sqrtf(squared));
            for (int k = 0; k < 3; k++)
                mass->outward[k][to] += away.raw[k] * push;
        }
    return mass;
}
