#include "core/geometry/turn.h"

#include "core/geometry/triangles.h"

enum { MOST_SAMPLES = 2048, ROUNDS = 10 };

typedef struct Samples {
    uint32_t primitives[MOST_SAMPLES];
    size_t count;
} Samples;

static mat3s axes_of(const Triangle *triangle)
{
    const vec3s along = direction_of(triangle->edge1), up = direction_of(triangle_normal(triangle));
    return (mat3s){.col = {along, glms_vec3_cross(up, along), up}};
}

/* The mean of the triangles' motions, in which those that turn unlike `guess` count for less. */
static Transform improve(const Mesh *mesh, const Samples *samples, mat3s guess)
{
    mat3s sum = glms_mat3_zero();
    vec3s from = {{0}}, to = {{0}};
    float total = 0;
    for (size_t i = 0; i < samples->count; i++) {
        const Triangle posed = triangle_at(&mesh->points, samples->primitives[i]);
        const Triangle rest =
            triangle_at(&mesh->attributes[INK_ATTRIBUTE_REST_POSITION], samples->primitives[i]);
        const mat3s turn = glms_mat3_mul(axes_of(&posed), glms_mat3_transpose(axes_of(&rest)));
        float apart = 1e-6f;
        for (int k = 0; k < 3; k++)
            apart += glms_vec3_distance2(turn.col[k], guess.col[k]);
        const float weight = glms_vec3_norm(triangle_normal(&rest)) / sqrtf(apart);
        if (!all_within(posed.first.raw, 3, FARTHEST))
            continue;
        for (int k = 0; k < 3; k++)
            sum.col[k] = glms_vec3_muladds(turn.col[k], weight, sum.col[k]);
        from = glms_vec3_muladds(rest.first, weight, from);
        to = glms_vec3_muladds(posed.first, weight, to);
        total += weight;
    }
    if (!(total > 1e-30f && total < INFINITY))
        return (Transform){glms_mat3_identity()};
    const mat3s turn = glms_mat3_scale(sum, 1 / total);
    return (Transform){turn, glms_vec3_divs(glms_vec3_sub(to, glms_mat3_mulv(turn, from)), total)};
}

static bool is_asked(const Mesh *mesh, size_t primitive, uint32_t slot, vec3s centre, float reach)
{
    const Attribute *rest = &mesh->attributes[INK_ATTRIBUTE_REST_POSITION];
    return mesh_slot(mesh, primitive) == slot &&
           glms_vec3_distance(vec3_of(attribute_at(rest, 3 * primitive)), centre) < reach;
}

Transform motion_from_rest(const Mesh *mesh, uint32_t slot, vec3s centre, float reach)
{
    size_t count = 0;
    for (size_t i = 0; i < mesh->primitive_count; i++)
        count += is_asked(mesh, i, slot, centre, reach);
    Samples samples = {.count = 0};
    for (uint32_t i = 0, seen = 0; i < mesh->primitive_count; i++)
        if (is_asked(mesh, i, slot, centre, reach) && seen++ % (count / MOST_SAMPLES + 1) == 0)
            samples.primitives[samples.count++] = i;
    /* Weiszfeld's way to the geometric median */
    Transform motion = {0};
    for (int round = 0; round < ROUNDS; round++)
        motion = improve(mesh, &samples, motion.linear);
    return motion;
}
