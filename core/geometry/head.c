#include "core/geometry/head.h"

#include "core/geometry/triangles.h"

#include <stdlib.h>

enum { MOST_POINTS = 2048 };

/* In radii. */
#define LEAST_DEPTH 0.55f
#define LEAST_HEIGHT 0.9f
#define MOST_HEIGHT 5.0f
#define CROWN 1.3f /* at most this far over the centre */
#define FRONT_OF_NECK 0.55f

typedef struct Cloud {
    vec3s points[MOST_POINTS]; /* spread evenly over the area */
    float sorted[MOST_POINTS];
    int count;
    vec3s lean; /* the mean of the normals */
} Cloud;

static const Attribute *rest_points(const Mesh *mesh)
{
    const Attribute *rest = &mesh->attributes[INK_ATTRIBUTE_REST_POSITION];
    return rest->values ? rest : &mesh->points;
}

/* 0 for a triangle that is no part of the head. */
static float area_in_head(const HeadQuery *query, size_t primitive, Triangle *triangle)
{
    if (mesh_slot(query->mesh, primitive) != query->slot)
        return 0;
    *triangle = triangle_at(rest_points(query->mesh), primitive);
    const vec3s centre = triangle_point(triangle, 1 / 3.0f, 1 / 3.0f);
    const float area = glms_vec3_norm(triangle_normal(triangle));
    const bool is_below = glms_vec3_dot(centre, direction_of(query->up)) < query->neck;
    return area < INFINITY && !is_below ? area : 0;
}

static void scatter(const HeadQuery *query, Cloud *cloud)
{
    Triangle triangle;
    double total = 0, passed = 0;
    for (size_t i = 0; i < query->mesh->primitive_count; i++)
        total += area_in_head(query, i, &triangle);
    const mat3s to_normals = glms_mat3_transpose(glms_mat3_inv(query->to_world));
    cloud->count = 0;
    cloud->lean = glms_vec3_zero();
    for (size_t i = 0; i < query->mesh->primitive_count; i++) {
        passed += area_in_head(query, i, &triangle);
        while (cloud->count < MOST_POINTS && (cloud->count + 0.5) * total < passed * MOST_POINTS) {
            float u, v;
            spread_in_triangle(cloud->count, &u, &v);
            cloud->points[cloud->count++] =
                glms_mat3_mulv(query->to_world, triangle_point(&triangle, u, v));
            cloud->lean = glms_vec3_muladds(
                direction_of(glms_mat3_mulv(to_normals, triangle_normal(&triangle))),
                1.0f / MOST_POINTS, cloud->lean);
        }
    }
}

static int rising(const void *a, const void *b)
{
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

typedef struct Span {
    float low, high;
} Span;

/* Leaves out a share at each end, such as ears or a nose. Only the points further than `beyond`
 * along `ahead` count. */
static Span span_along(Cloud *cloud, vec3s axis, float share, vec3s ahead, float beyond)
{
    size_t count = 0;
    for (int i = 0; i < cloud->count; i++)
        if (glms_vec3_dot(cloud->points[i], ahead) > beyond)
            cloud->sorted[count++] = glms_vec3_dot(cloud->points[i], axis);
    if (!count)
        return (Span){0};
    qsort(cloud->sorted, count, sizeof(float), rising);
    const size_t skipped = (size_t)(share * (float)count);
    return (Span){cloud->sorted[skipped], cloud->sorted[count - 1 - skipped]};
}

static vec3s square_to(vec3s vector, vec3s axis)
{
    return glms_vec3_muladds(axis, -glms_vec3_dot(vector, axis), vector);
}

/* A face that is only a mask leans the way that it looks. */
static vec3s find_forward(const HeadQuery *query, const Cloud *cloud, vec3s up)
{
    const bool is_given = glms_vec3_norm2(query->forward) > 0;
    const vec3s wanted = is_given ? query->forward : query->usual_forward;
    const vec3s usual = direction_of(square_to(glms_mat3_mulv(query->to_world, wanted), up));
    const vec3s lean = square_to(cloud->lean, up);
    const float strength = glms_vec3_norm(lean);
    if (!is_given && strength > 0.1f && glms_vec3_dot(lean, usual) < 0.9f * strength)
        return direction_of(lean);
    return glms_vec3_norm2(usual) > 0 ? usual : direction_of(glms_vec3_ortho(up));
}

bool fit_head(const HeadQuery *query, Head *head)
{
    Cloud cloud;
    scatter(query, &cloud);
    const vec3s up = direction_of(glms_mat3_mulv(query->to_world, query->up));
    const vec3s forward = find_forward(query, &cloud, up), left = glms_vec3_cross(up, forward);
    const Span x = span_along(&cloud, left, 0.03f, up, -INFINITY);
    const Span y = span_along(&cloud, up, 0.005f, up, -INFINITY);
    const Span z = span_along(&cloud, forward, 0.02f, up, -INFINITY);
    const float radius = (x.high - x.low) / 2, height = y.high - y.low;
    const bool is_round = z.high - z.low > LEAST_DEPTH * radius && height > LEAST_HEIGHT * radius;
    if (!(radius > 0 && height < MOST_HEIGHT * radius && (is_round || !isnan(query->neck))))
        return false;
    const float depth = glm_min((z.low + z.high) / 2, z.high - radius);
    const float chin = span_along(&cloud, up, 0.002f, forward, depth + FRONT_OF_NECK * radius).low;
    const float middle = glm_max((chin + y.high) / 2, y.high - CROWN * radius);
    const Head in_world = {
        glms_vec3_muladds(left, (x.low + x.high) / 2,
                          glms_vec3_muladds(up, middle, glms_vec3_scale(forward, depth))),
        glms_vec3_scale(left, radius),
        glms_vec3_scale(up, radius),
        glms_vec3_scale(forward, radius),
        (chin - middle) / radius,
        !is_round};
    *head = head_transformed(&in_world, &(Transform){glms_mat3_inv(query->to_world)});
    return true;
}
