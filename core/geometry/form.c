#include "core/geometry/form.h"

#include "core/geometry/triangles.h"

enum { MOST_SAMPLES = 2048, MOST_NEIGHBOURS = 64 };

/* Cosines */
#define SAME_NORMAL 0.9999f
#define NATURAL 0.99f /* a normal this near to what the faces give was not edited */
#define ASKEW 0.95f
#define HARD_EDGE 0.26f /* editing hides which edges were sharp, so those past 75 degrees are */

/* Natural normals lie round their face's. Edited ones lean away from it together. */
static bool leans(const Mesh *mesh, size_t primitive)
{
    const Triangle triangle = triangle_at(&mesh->points, primitive);
    const vec3s face = direction_of(triangle_normal(&triangle));
    vec3s normals[3], sum = {{0}};
    for (size_t k = 0; k < 3; k++) {
        normals[k] = direction_of(
            vec3_of(attribute_at(&mesh->attributes[INK_ATTRIBUTE_NORMAL], 3 * primitive + k)));
        sum = glms_vec3_add(sum, normals[k]);
    }
    const vec3s mean = direction_of(sum);
    float spread = ASKEW;
    for (size_t k = 0; k < 3; k++)
        spread = glm_min(spread, glms_vec3_dot(normals[k], normals[(k + 1) % 3]));
    return glms_vec3_norm2(face) > 0 && glms_vec3_dot(mean, face) < spread;
}

static bool looks_edited(const Mesh *mesh)
{
    const size_t step = (mesh->primitive_count / MOST_SAMPLES) | 1;
    size_t samples = 0, leaning = 0;
    for (size_t i = 0; i < mesh->primitive_count; i += step, samples++)
        leaning += leans(mesh, i);
    return leaning > samples / 100;
}

typedef struct Corner {
    vec3s face, given;
    float angle;
    uint32_t next; /* at the same position, in a ring */
} Corner;

static void describe_corners(const Mesh *mesh, size_t primitive, Corner corners[3])
{
    const Triangle triangle = triangle_at(&mesh->points, primitive);
    const vec3s face = direction_of(triangle_normal(&triangle));
    const vec3s edges[3] = {direction_of(triangle.edge1),
                            direction_of(glms_vec3_sub(triangle.edge2, triangle.edge1)),
                            direction_of(glms_vec3_negate(triangle.edge2))};
    for (size_t k = 0; k < 3; k++) {
        const float *given =
            attribute_at(&mesh->attributes[INK_ATTRIBUTE_NORMAL], 3 * primitive + k);
        const float cosine = -glms_vec3_dot(edges[k], edges[(k + 2) % 3]);
        corners[k] = (Corner){face, direction_of(vec3_of(given)), acosf(glm_clamp(cosine, -1, 1))};
    }
}

/* `rings` has a corner of each vertex, plus 1. */
static void link_corners(const Mesh *mesh, const uint32_t *welded, uint32_t *rings, Corner *corners)
{
    for (uint32_t i = 0; i < 3 * mesh->primitive_count; i++) {
        uint32_t *ring = &rings[welded[mesh->points.indices[i]]];
        if (!*ring)
            *ring = i + 1;
        corners[i].next = corners[*ring - 1].next;
        corners[*ring - 1].next = i;
    }
}

static vec3s form_normal(const Corner *corners, const Corner *own)
{
    vec3s all = {{0}}, near = {{0}};
    const Corner *other = own;
    int visits = 0;
    do {
        if (glms_vec3_dot(other->given, own->given) > SAME_NORMAL) {
            all = glms_vec3_muladds(other->face, other->angle, all);
            if (glms_vec3_dot(other->face, own->face) > HARD_EDGE) {
                /* Weighted normals follow the largest face, as a bevel's should. */
                if (glms_vec3_dot(other->face, own->given) > SAME_NORMAL)
                    return own->given;
                near = glms_vec3_muladds(other->face, other->angle, near);
            }
        }
        other = &corners[other->next];
    } while (other != own && ++visits < MOST_NEIGHBOURS);
    return glms_vec3_dot(direction_of(all), own->given) > NATURAL ? own->given : direction_of(near);
}

bool find_form_normals(const Memory *memory, const Mesh *mesh, Attribute *form)
{
    *form = (Attribute){.components = 3};
    if (mesh->curves || !mesh->attributes[INK_ATTRIBUTE_NORMAL].values || !looks_edited(mesh))
        return true;
    const size_t count = 3 * (size_t)mesh->primitive_count;
    uint32_t *welded = weld_vertices(memory, mesh);
    uint32_t *rings = welded ? memory_zeroed(memory, mesh->vertex_count, sizeof *rings) : NULL;
    Corner *corners = rings ? memory_alloc(memory, count, sizeof *corners) : NULL;
    form->values = corners ? memory_alloc(memory, count, sizeof(vec3s)) : NULL;
    if (form->values) {
        for (size_t i = 0; i < mesh->primitive_count; i++)
            describe_corners(mesh, i, corners + 3 * i);
        link_corners(mesh, welded, rings, corners);
        for (size_t i = 0; i < count; i++) {
            const vec3s normal = form_normal(corners, &corners[i]);
            memcpy(form->values + 3 * i, &normal, sizeof normal);
        }
    }
    memory_free(memory, corners);
    memory_free(memory, rings);
    memory_free(memory, welded);
    return form->values;
}
