#include "core/geometry/survey.h"

#include "core/geometry/triangles.h"

enum { MOST_MEASURED = 4096 }; /* triangles of one slot */

typedef struct Sums {
    uint32_t wait; /* until the next triangle that is measured */
    double area, passed, volume, centre[3], normal[3];
} Sums;

static void add_triangle(Survey *survey, Sums *sums, const Triangle *triangle, float area)
{
    const vec3s normal = triangle_normal(triangle);
    const vec3s centre = triangle_point(triangle, 1 / 3.0f, 1 / 3.0f);
    const vec3s corners[3] = {triangle->first, triangle_point(triangle, 1, 0),
                              triangle_point(triangle, 0, 1)};
    if (sums->area == 0)
        survey->bounds = (Box){centre, centre};
    sums->area += area;
    for (int k = 0; k < 3; k++) {
        sums->volume += (double)centre.raw[k] * normal.raw[k];
        sums->centre[k] += (double)centre.raw[k] * area;
        sums->normal[k] += normal.raw[k];
        survey->bounds = (Box){glms_vec3_minv(survey->bounds.low, corners[k]),
                               glms_vec3_maxv(survey->bounds.high, corners[k])};
    }
}

static void take_samples(Survey *survey, Sums *sums, uint32_t primitive, float area)
{
    sums->passed += area;
    while (survey->sample_count < SURVEY_SAMPLES &&
           (survey->sample_count + 0.5) * sums->area < sums->passed * SURVEY_SAMPLES)
        survey->samples[survey->sample_count++] = primitive;
}

static void visit(const Mesh *mesh, Survey *surveys, Sums *sums, bool is_sampling)
{
    for (size_t slot = 0; slot < mesh->slot_count; slot++)
        sums[slot].wait = 0;
    for (uint32_t i = 0; i < mesh->primitive_count; i++) {
        const uint32_t slot = mesh_slot(mesh, i);
        if (sums[slot].wait--)
            continue;
        /* An odd step does not fall in with the two halves of quads. */
        sums[slot].wait = (surveys[slot].triangle_count / MOST_MEASURED + 1) & ~1u;
        const Triangle triangle = triangle_at(&mesh->points, i);
        const float area = glms_vec3_norm(triangle_normal(&triangle));
        if (!(area > 0 && area < INFINITY))
            continue;
        if (is_sampling)
            take_samples(&surveys[slot], &sums[slot], i, area);
        else
            add_triangle(&surveys[slot], &sums[slot], &triangle, area);
    }
}

static float bulge_of(const Sums *sums)
{
    if (sums->area == 0)
        return 0;
    double volume = sums->volume;
    for (int k = 0; k < 3; k++)
        volume -= sums->centre[k] / sums->area * sums->normal[k];
    return (float)(volume / sums->area);
}

Survey *survey_slots(const Memory *memory, const Mesh *mesh)
{
    Sums *sums = memory_zeroed(memory, mesh->slot_count, sizeof *sums);
    Survey *surveys = sums ? memory_zeroed(memory, mesh->slot_count, sizeof *surveys) : NULL;
    if (surveys) {
        for (size_t i = 0; i < mesh->primitive_count; i++)
            surveys[mesh_slot(mesh, i)].triangle_count++;
        visit(mesh, surveys, sums, false);
        visit(mesh, surveys, sums, true);
        for (size_t slot = 0; slot < mesh->slot_count; slot++)
            surveys[slot].bulge = bulge_of(&sums[slot]);
    }
    memory_free(memory, sums);
    return surveys;
}
