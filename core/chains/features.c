#include "core/chains/features.h"

#include "core/geometry/triangles.h"

/* More faces than this on one edge are not looked at. */
enum { MOST_WINGS = 8 };

/* A face on an edge. */
typedef struct Wing {
    uint32_t corners[2]; /* at the edge's two ends */
    float side;          /* of the edge that it lies on in the picture, by its sign */
    const Shader *shader;
} Wing;

typedef struct Viewing {
    const Stage *stage;
    const Instance *instance;
    const Object *object;
    bool perspective;
    vec3s eye; /* in the mesh's space: its place, or else the way that it looks */
} Viewing;

static vec3s corner_at(const Viewing *viewing, uint32_t corner)
{
    return vec3_of(attribute_at(&viewing->object->mesh->points, corner));
}

/* At one end of the edge, in the world, on the side of the face that the camera would see. */
static vec3s normal_of(const Viewing *viewing, const Wing *wing, int end, bool smooth, vec3s view)
{
    const Object *object = viewing->object;
    const Attribute *normals = object->shape->form.values
                                   ? &object->shape->form
                                   : &object->mesh->attributes[INK_ATTRIBUTE_NORMAL];
    const Triangle triangle = triangle_at(&object->mesh->points, wing->corners[0] / 3);
    const vec3s face = direction_of(triangle_normal(&triangle));
    const vec3s normal =
        smooth && normals->values ? vec3_of(attribute_at(normals, wing->corners[end])) : face;
    const vec3s turned = direction_of(glms_mat3_mulv(viewing->instance->normal_to_world, normal));
    return glms_vec3_dot(face, view) > 0 ? glms_vec3_negate(turned) : turned;
}

static float crease_between(const Viewing *viewing, const Wing *a, const Wing *b, vec3s view)
{
    const bool smooth = a->shader->params.lines_crease_normals == CREASE_SHADING;
    float cosine = 0;
    for (int end = 0; end < 2; end++)
        cosine += glms_vec3_dot(normal_of(viewing, a, end, smooth, view),
                                normal_of(viewing, b, end, smooth, view)) /
                  2;
    return bend_strength(cosine, a->shader->crease);
}

/* A surface goes on across an edge if it has a face on either side, and those two are alike. */
static void weigh_kinds(const Viewing *viewing, const Wing *wings, size_t count, vec3s view,
                        float strengths[LINE_KIND_COUNT])
{
    bool goes_on = false, has_area = false;
    float crease = 1, material = 1;
    for (const Wing *a = wings; a < wings + count; a++) {
        has_area |= a->side != 0;
        for (const Wing *b = wings; a->side > 0 && b < wings + count; b++) {
            if (!(b->side < 0))
                continue;
            goes_on = true;
            crease = glm_min(crease, crease_between(viewing, a, b, view));
            material = glm_min(material, a->shader->material != b->shader->material);
        }
    }
    strengths[LINE_SILHOUETTE] = has_area && !goes_on;
    strengths[LINE_CREASE] = goes_on ? crease : 0;
    strengths[LINE_MATERIAL] = goes_on ? material : 0;
}

static Feature feature_of(const Viewing *viewing, const MeshEdges *edges, size_t edge)
{
    const Mesh *mesh = viewing->object->mesh;
    const uint32_t *corners = edges->corners + edges->starts[edge];
    const size_t count =
        (size_t)min_int((int)(edges->starts[edge + 1] - edges->starts[edge]), MOST_WINGS);
    const uint32_t first = welded_vertex(edges, mesh, corners[0]);
    const vec3s from = corner_at(viewing, corners[0]);
    const vec3s along = glms_vec3_sub(corner_at(viewing, next_corner(corners[0])), from);
    const vec3s view = viewing->perspective ? glms_vec3_sub(from, viewing->eye) : viewing->eye;
    const vec3s across = glms_vec3_cross(direction_of(along), view);
    float strengths[LINE_KIND_COUNT] = {0};
    Wing wings[MOST_WINGS];
    for (size_t i = 0; i < count; i++) {
        const uint32_t corner = corners[i], next = next_corner(corner);
        const bool same_way = welded_vertex(edges, mesh, corner) == first;
        const vec3s tip = glms_vec3_sub(corner_at(viewing, next_corner(next)), from);
        wings[i] = (Wing){{same_way ? corner : next, same_way ? next : corner},
                          glms_vec3_dot(tip, across),
                          shader_of_primitive(viewing->stage, viewing->object, corner / 3)};
        if (mesh->marked_edges && mesh->marked_edges[corner / 3] >> corner % 3 & 1)
            strengths[LINE_MARKED] = 1;
    }
    weigh_kinds(viewing, wings, count, view, strengths);
    Feature feature = {0};
    for (size_t i = 0; i < count; i++)
        for (int kind = 0; kind < LINE_KIND_COUNT; kind++)
            if (strengths[kind] > feature.strength && wings[i].shader->lines[kind].width > 0 &&
                draws_hidden_lines(wings[i].shader))
                feature = (Feature){corners[i],
                                    {welded_vertex(edges, mesh, corners[i]),
                                     welded_vertex(edges, mesh, next_corner(corners[i]))},
                                    (LineKind)kind,
                                    strengths[kind]};
    return feature;
}

bool find_features(const Frame *frame, const Instance *instance, const MeshEdges *edges,
                   Features *features)
{
    const Camera *camera = &frame->camera;
    const vec3s eye = camera->perspective
                          ? glms_vec3_sub(camera->position, instance->to_world.translation)
                          : camera->forward;
    const Viewing viewing = {frame->stage, instance, &frame->stage->objects.items[instance->object],
                             camera->perspective,
                             glms_mat3_mulv(glms_mat3_transpose(instance->normal_to_world), eye)};
    for (size_t edge = 0; edge < edges->count && !atomic_load(frame->cancel); edge++) {
        const Feature feature = feature_of(&viewing, edges, edge);
        if (feature.strength > 0 && !LIST_APPEND(frame->memory, *features, feature))
            return false;
    }
    return true;
}
