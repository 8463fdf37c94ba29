#include "core/geometry/turn.h"

#include "core/geometry/triangles.h"

enum { MOST_SAMPLES = 4096, ROUNDS = 10 };

static mat3s axes_of(const Triangle *triangle)
{
    const vec3s along = direction_of(triangle->edge1), up = direction_of(triangle_normal(triangle));
    return (mat3s){.col = {along, glms_vec3_cross(up, along), up}};
}

/* The mean of the triangles' turns, in which those far from `guess` count for less. */
static mat3s improve(const Mesh *mesh, uint32_t slot, size_t step, mat3s guess)
{
    mat3s sum = glms_mat3_zero();
    float total = 0;
    for (size_t i = 0, seen = 0; i < mesh->primitive_count; i++) {
        if (mesh_slot(mesh, i) != slot || seen++ % step)
            continue;
        const Triangle posed = triangle_at(&mesh->points, i);
        const Triangle rest = triangle_at(&mesh->attributes[INK_ATTRIBUTE_REST_POSITION], i);
        const mat3s turn = glms_mat3_mul(axes_of(&posed), glms_mat3_transpose(axes_of(&rest)));
        float apart = 1e-6f;
        for (int k = 0; k < 3; k++)
            apart += glms_vec3_distance2(turn.col[k], guess.col[k]);
        const float weight = glms_vec3_norm(triangle_normal(&rest)) / sqrtf(apart);
        for (int k = 0; k < 3; k++)
            sum.col[k] = glms_vec3_muladds(turn.col[k], weight, sum.col[k]);
        total += weight;
    }
    return total > 1e-30f && total < INFINITY ? glms_mat3_scale(sum, 1 / total)
                                              : glms_mat3_identity();
}

mat3s turn_from_rest(const Mesh *mesh, uint32_t slot)
{
    size_t count = 0;
    for (size_t i = 0; i < mesh->primitive_count; i++)
        count += mesh_slot(mesh, i) == slot;
    /* Weiszfeld's way to the geometric median */
    mat3s turn = glms_mat3_zero();
    for (int round = 0; round < ROUNDS; round++)
        turn = improve(mesh, slot, count / MOST_SAMPLES + 1, turn);
    return turn;
}
