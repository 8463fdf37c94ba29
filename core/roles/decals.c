/* A decal is a blended slot whose alpha fades out, with another material close under most of it.
 * A pane has an even alpha, a leaf a sharp one, and smoke has only air behind it. On a
 * clean face, any blended slot is one, and is shaded as that face. */
#include "core/roles/decals.h"

#include "core/roles/feelers.h"
#include "core/stage/shaders.h"

enum { ALPHA_SAMPLES = 16 * SURVEY_SAMPLES };

#define WIDEST_GAP 0.04f /* a share of the slot's size */
/* Shares of the highest alpha. */
#define CLEAR 0.02f
#define FAINT 0.5f
/* The share of the paint that must be faint. */
#define SOFT 0.3f

typedef struct Inquiry {
    const Stage *stage;
    const Shader *shader;
    bool seeks_face;
    const Shader *under; /* the first that was found */
    const Instance *under_instance;
} Inquiry;

static bool has_alpha_pattern(const Shader *shader, const Mesh *mesh)
{
    const Params *p = &shader->params;
    return p->surface_alpha_map.texture || p->surface_color_map.texture ||
           (p->surface_vertex_color && mesh->attributes[INK_ATTRIBUTE_COLOR].values) ||
           (shader->graph && shader->graph->programs[USE_ALPHA].result_count);
}

static SurfacePoint point_on(const Instance *instance, const Mesh *mesh, const Survey *survey,
                             int number)
{
    const uint32_t primitive = survey->samples[(uint32_t)number % survey->sample_count];
    const Triangle triangle = triangle_at(&mesh->points, primitive);
    float u, v;
    spread_in_triangle(number, &u, &v);
    return (SurfacePoint){
        transform_point(&instance->to_world, triangle_point(&triangle, u, v)),
        direction_of(glms_mat3_mulv(instance->normal_to_world, triangle_normal(&triangle))),
        (int32_t)primitive, u, v};
}

static bool is_soft(const vec3s *alphas)
{
    float highest = 0;
    for (int i = 0; i < ALPHA_SAMPLES; i++)
        highest = glm_max(highest, alphas[i].x);
    float painted = 0, faint = 0, nearly_clear = 0;
    for (int i = 0; i < ALPHA_SAMPLES; i++) {
        painted += (float)(alphas[i].x > CLEAR * highest);
        faint += (float)(alphas[i].x > CLEAR * highest && alphas[i].x < FAINT * highest);
        nearly_clear += (float)(alphas[i].x < 5 * CLEAR * highest);
    }
    return faint > SOFT * painted && nearly_clear > 0;
}

static unsigned filter_others(void *user, const BvhCandidates *found, unsigned lanes)
{
    Inquiry *inquiry = user;
    const Stage *stage = inquiry->stage;
    for (int i = 0; i < PACKET; i++) {
        if (!(lanes >> i & 1))
            continue;
        const Object *object =
            &stage->objects.items[stage->instances.items[found->instance[i]].object];
        const Shader *shader =
            slot_shader(stage, object, mesh_slot(object->mesh, (size_t)found->primitive[i]));
        if (shader->material == inquiry->shader->material ||
            (inquiry->seeks_face && shader->part != PART_FACE)) {
            lanes &= ~(1u << i);
        } else if (!inquiry->under) {
            inquiry->under = shader;
            inquiry->under_instance = &stage->instances.items[found->instance[i]];
        }
    }
    return lanes;
}

static bool lies_on_something(Inquiry *inquiry, const SurfacePoint *points, float gap)
{
    const BvhQuery query = {PACKET, false, filter_others, inquiry};
    int met = 0;
    for (int first = 0; first < SURVEY_SAMPLES; first += PACKET) {
        Feelers feelers = {.mask = {RAY_CAMERA, RAY_CAMERA, RAY_CAMERA, RAY_CAMERA},
                           .lane = {0, 1, 2, 3}};
        _Alignas(16) IntRow active;
        for (int i = 0; i < PACKET; i++) {
            const SurfacePoint *point = &points[first + i];
            active[i] =
                -set_feeler(&feelers, i, glms_vec3_muladds(point->normal, gap, point->position),
                            glms_vec3_scale(point->normal, -2 * gap));
        }
        for (int kind = 0; kind < TREE_COUNT; kind++)
            if (inquiry->stage->trees[kind].bvh)
                bvh_occlude(inquiry->stage->trees[kind].bvh, &query, active, &feelers);
        for (int i = 0; i < PACKET; i++)
            met += feelers.far[i] < 0;
    }
    return 3 * met > 2 * SURVEY_SAMPLES;
}

static bool is_decal(Inquiry *inquiry, int32_t index, const Survey *survey)
{
    const Stage *stage = inquiry->stage;
    const Instance *instance = &stage->instances.items[index];
    const Mesh *mesh = stage->objects.items[instance->object].mesh;
    SurfacePoint points[ALPHA_SAMPLES];
    for (int i = 0; i < SURVEY_SAMPLES; i++)
        points[i] = point_on(instance, mesh, survey, i);
    const float gap = WIDEST_GAP * box_size(box_transformed(survey->bounds, &instance->to_world));
    inquiry->seeks_face = stage->has_faces && inquiry->shader->part == PART_OTHER;
    if (inquiry->seeks_face && lies_on_something(inquiry, points, gap))
        return true;
    inquiry->seeks_face = false;
    if (!has_alpha_pattern(inquiry->shader, mesh) || !lies_on_something(inquiry, points, gap))
        return false;
    for (int i = SURVEY_SAMPLES; i < ALPHA_SAMPLES; i++)
        points[i] = point_on(instance, mesh, survey, i);
    vec3s alphas[ALPHA_SAMPLES];
    stage->machine->sample_surface(stage, index, inquiry->shader, true, points, ALPHA_SAMPLES,
                                   alphas);
    return is_soft(alphas);
}

static bool make_decal(Stage *stage, Scene *scene, const Instance *instance, size_t slot,
                       const Inquiry *inquiry)
{
    Head head = {0};
    if (inquiry->seeks_face) {
        const Transform inverse = instance_inverse(instance);
        head = head_transformed(&inquiry->under->head, &inquiry->under_instance->to_world);
        head = head_transformed(&head, &inverse);
    }
    Shader *shader = stage_own_shader(stage, scene, &stage->objects.items[instance->object], slot);
    if (!shader)
        return false;
    shader->is_decal |= shader->params.surface_decal == DECAL_AUTO;
    if (inquiry->seeks_face) {
        shader->part = PART_FACE;
        shader->head = head;
    }
    return true;
}

static bool find_in_object(Stage *stage, Scene *scene, int32_t index)
{
    const Object *object = &stage->objects.items[stage->instances.items[index].object];
    Shape *shape = &stage->shapes.items[object->shape - stage->shapes.items];
    for (size_t slot = 0; slot < object->mesh->slot_count && !object->mesh->curves; slot++) {
        const Shader *shader = slot_shader(stage, object, slot);
        if (shader->params.surface_decal == DECAL_OFF ||
            shader->params.surface_alpha_mode != ALPHA_BLEND || shader->part == PART_HAIR ||
            shader->part == PART_FACE ||
            !(stage->has_faces || has_alpha_pattern(shader, object->mesh)))
            continue;
        if (!shape->surveys && !(shape->surveys = survey_slots(&scene->memory, object->mesh)))
            return false;
        Inquiry inquiry = {stage, shader};
        if (shape->surveys[slot].sample_count && is_decal(&inquiry, index, &shape->surveys[slot]) &&
            !make_decal(stage, scene, &stage->instances.items[index], slot, &inquiry))
            return false;
    }
    return true;
}

bool stage_decals(Stage *stage, Scene *scene)
{
    for (size_t i = 0;
         i < stage->instances.count && stage->has_sheets && !atomic_load(&stage->cancel); i++) {
        const Instance *instance = &stage->instances.items[i];
        if ((i == 0 || instance->object != instance[-1].object) &&
            !find_in_object(stage, scene, (int32_t)i))
            return false;
    }
    return true;
}
