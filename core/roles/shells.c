/* A shell is a slot that shows from one side only, the inner, and on that side has a body close by
 * and parallel to most of it. The walls of a room have only air there. */
#include "core/roles/shells.h"

#include "core/roles/feelers.h"
#include "core/stage/shaders.h"

_Static_assert(SURVEY_SAMPLES <= 32 && SURVEY_SAMPLES % PACKET == 0, "a bit for each sample");

/* The widest gap, as a share of the slot's size: round a solid, and over a sheet. */
#define WIDEST_GAP 0.12f
#define WIDEST_FLAT_GAP 0.025f
#define FLAT 0.01f    /* a bulge within this share of the size */
#define PARALLEL 0.7f /* a cosine */
#define LIKE_AREA 0.5f
#define LIKE_SIZE 0.05f
#define DARKEST_PAINT 0.03f

/* One slot of an object's first instance, and the instance in which its body is sought. */
typedef struct Inquiry {
    Stage *stage;
    const Instance *instance, *body;
    const Shader *shader;
    const Survey *survey;
    float side;  /* 1 if the front shows, -1 if the back */
    float reach; /* in object space */
    bool needs_copy;
    vec3s normals[PACKET]; /* of the sampled triangles in world space, by their areas */
} Inquiry;

static const Object *object_of(const Stage *stage, const Instance *instance)
{
    return &stage->objects.items[instance->object];
}

static bool is_plain(const Shader *shader)
{
    const unsigned feeds = shader->graph ? shader->graph->programs[USE_SURFACE].feeds : 0;
    return !shader->params.surface_color_map.texture && !(feeds >> FEED_COLOR & 1);
}

static bool is_black(const Shader *shader)
{
    return is_plain(shader) && glms_vec3_max(shader->params.surface_color) < DARKEST_PAINT;
}

static bool is_ink(const Shader *shader)
{
    return shader->shows_front != shader->shows_back &&
           (is_black(shader) || (is_plain(shader) && shader->params.surface_unlit));
}

static vec3s world_normal(const Instance *instance, const Triangle *triangle)
{
    return glms_vec3_cross(glms_mat3_mulv(instance->to_world.linear, triangle->edge1),
                           glms_mat3_mulv(instance->to_world.linear, triangle->edge2));
}

static bool is_body(const Inquiry *inquiry, size_t primitive, vec3s own)
{
    const Object *object = object_of(inquiry->stage, inquiry->body);
    const Shader *shader = slot_shader(inquiry->stage, object, mesh_slot(object->mesh, primitive));
    if (shader->is_shell || shader->material == inquiry->shader->material ||
        (is_ink(shader) && !is_ink(inquiry->shader)))
        return false;
    const Triangle triangle = triangle_at(&object->mesh->points, primitive);
    const vec3s other = world_normal(inquiry->body, &triangle);
    const float ratio = glms_vec3_norm(other) / glms_vec3_norm(own);
    return fabsf(glms_vec3_dot(direction_of(own), direction_of(other))) > PARALLEL &&
           (!inquiry->needs_copy || (ratio > LIKE_AREA && ratio < 1 / LIKE_AREA));
}

static unsigned filter_bodies(void *user, const BvhCandidates *found, unsigned lanes)
{
    const Inquiry *inquiry = user;
    for (int i = 0; i < PACKET; i++)
        if (lanes >> i & 1 && !is_body(inquiry, (size_t)found->primitive[i], inquiry->normals[i]))
            lanes &= ~(1u << i);
    return lanes;
}

/* From a sample, in the body's space. False if Embree could not take the ray. */
static bool aim_feeler(Inquiry *inquiry, uint32_t sample, Feelers *feelers)
{
    const Transform *from = &inquiry->instance->to_world;
    const Triangle triangle =
        triangle_at(&object_of(inquiry->stage, inquiry->instance)->mesh->points,
                    inquiry->survey->samples[sample]);
    float u, v;
    spread_in_triangle((int)sample, &u, &v);
    const vec3s way =
        glms_vec3_scale(direction_of(triangle_normal(&triangle)), inquiry->side * inquiry->reach);
    /* It backs up, for a shell of no width. */
    const vec3s start = glms_vec3_muladds(way, -1e-3f, triangle_point(&triangle, u, v));
    const mat3s to_body = glms_mat3_transpose(inquiry->body->normal_to_world);
    const vec3s origin = glms_mat3_mulv(
        to_body, glms_vec3_sub(transform_point(from, start), inquiry->body->to_world.translation));
    const vec3s direction = glms_mat3_mulv(to_body, glms_mat3_mulv(from->linear, way));
    const int lane = (int)(sample % PACKET);
    inquiry->normals[lane] = world_normal(inquiry->instance, &triangle);
    return set_feeler(feelers, lane, origin, direction);
}

/* A mesh in a shared tree has no BVH of its own until now. A failure cancels the commit. */
static const Bvh *bvh_of(Stage *stage, const Object *object)
{
    Shape *shape = &stage->shapes.items[object->shape - stage->shapes.items];
    const BvhGeometry geometry = bvh_geometry_of(shape->mesh, shape->mesh->points.values);
    if (shape->bvh)
        return shape->bvh;
    stage_note_build(stage, bvh_build_mesh(stage->device, &geometry, &stage->cancel, &shape->bvh));
    return shape->bvh;
}

/* The samples that have `body` under them, a bit each. */
static uint32_t feel_for(Inquiry *inquiry, const Instance *body)
{
    const Object *object = object_of(inquiry->stage, body);
    const BvhQuery query = {PACKET, false, filter_bodies, inquiry};
    const Bvh *bvh = object->mesh->curves ? NULL : bvh_of(inquiry->stage, object);
    uint32_t met = 0;
    inquiry->body = body;
    for (uint32_t first = 0; first < SURVEY_SAMPLES && bvh; first += PACKET) {
        Feelers feelers = {.mask = {-1, -1, -1, -1}, .lane = {0, 1, 2, 3}};
        _Alignas(16) IntRow active;
        for (uint32_t i = 0; i < PACKET; i++)
            active[i] = -aim_feeler(inquiry, first + i, &feelers);
        bvh_occlude(bvh, &query, active, &feelers);
        for (uint32_t i = 0; i < PACKET; i++)
            met |= (uint32_t)(feelers.far[i] < 0) << (first + i);
    }
    return met;
}

static bool is_most(uint32_t samples)
{
    return 2 * __builtin_popcount(samples) > SURVEY_SAMPLES;
}

static bool could_wrap(const Box *shell, float size, const Box *body)
{
    for (int k = 0; k < 3; k++)
        if (body->low.raw[k] > shell->high.raw[k] + WIDEST_FLAT_GAP * size ||
            body->high.raw[k] < shell->low.raw[k] - WIDEST_FLAT_GAP * size)
            return false;
    return box_size(*body) > LIKE_SIZE * size && size > LIKE_SIZE * box_size(*body);
}

/* In its own mesh, or else in others. Those of a shell are marked as outlined. */
static bool has_body(Stage *stage, Inquiry *inquiry)
{
    uint32_t met = feel_for(inquiry, inquiry->instance);
    if (is_most(met))
        return true;
    const Box box = box_transformed(inquiry->survey->bounds, &inquiry->instance->to_world);
    const float size = box_size(box);
    for (int marks = 0; marks <= is_most(met); marks++)
        for (size_t i = 0; i < stage->instances.count; i++) {
            const Instance *other = &stage->instances.items[i];
            if (other == inquiry->instance || !could_wrap(&box, size, &other->bounds))
                continue;
            const uint32_t found = feel_for(inquiry, other);
            met |= found;
            stage->objects.items[other->object].is_outlined |=
                marks && __builtin_popcount(found) > 1;
        }
    return is_most(met);
}

/* `among_shells`: its object has others, so ink needs no hollow shape. A mouth's shell bulges. */
static bool is_shell(Stage *stage, const Instance *instance, size_t slot, bool among_shells)
{
    const Object *object = object_of(stage, instance);
    const Shader *shader = slot_shader(stage, object, slot);
    const Survey *survey = &object->shape->surveys[slot];
    if (survey->sample_count < SURVEY_SAMPLES)
        return false;
    Inquiry inquiry = {stage, instance, .shader = shader, .survey = survey,
                       .side = shader->shows_front ? 1 : -1};
    const float size = box_size(survey->bounds), hollow = -inquiry.side * survey->bulge;
    const bool is_hollow = hollow > FLAT * size, ink = is_ink(shader);
    if (!is_hollow && !(ink && (among_shells || hollow > -FLAT * size)))
        return false;
    inquiry.reach = glm_clamp(hollow, ink ? WIDEST_FLAT_GAP * size : 0, WIDEST_GAP * size);
    inquiry.needs_copy = !(is_hollow && ink);
    return has_body(stage, &inquiry);
}

static bool is_all_shell(const Stage *stage, const Object *object)
{
    for (size_t slot = 0; slot < object->mesh->slot_count; slot++)
        if (!slot_shader(stage, object, slot)->is_shell)
            return false;
    return true;
}

static bool make_shell(Stage *stage, Scene *scene, Object *object, size_t slot)
{
    Shader *shader = stage_own_shader(stage, scene, object, slot);
    if (!shader)
        return false;
    /* Ink that outlines one thing outlines others, even parts too small to tell by their shape. */
    stage->shaders.items[shader->material].is_shell_ink |= is_ink(shader);
    shader->is_shell = true;
    shader->has_lines = shader->has_hull = false;
    shader->params.glow_enabled = false;
    /* It is seen edge on, where a rim or a highlight would wash it out. */
    shader->params.rim_strength = 0;
    shader->params.surface_unlit |= is_black(shader);
    object->is_outlined = true;
    object->solid = false;
    if (object->ray_mask & RAY_SHADOW_OPAQUE) {
        object->ray_mask ^= RAY_SHADOW_OPAQUE | RAY_SHADOW_SHEER;
        stage->has_sheer_casters = true;
    }
    if (is_all_shell(stage, object))
        object->ray_mask &= ~(uint32_t)RAY_SHADOW_SHEER;
    return true;
}

static bool find_in_object(Stage *stage, Scene *scene, const Instance *instance, bool among_shells)
{
    Object *object = &stage->objects.items[instance->object];
    Shape *shape = &stage->shapes.items[object->shape - stage->shapes.items];
    for (size_t slot = 0; slot < object->mesh->slot_count && !object->mesh->curves; slot++) {
        const Shader *shader = slot_shader(stage, object, slot);
        const int choice = shader->params.surface_outline_shell;
        if (shader->is_shell || choice == SHELL_OFF ||
            (choice == SHELL_AUTO && shader->shows_front == shader->shows_back))
            continue;
        if (!shape->surveys && !(shape->surveys = survey_slots(&scene->memory, object->mesh)))
            return false;
        const bool is_known =
            choice == SHELL_ON || stage->shaders.items[shader->material].is_shell_ink;
        if ((is_shell(stage, instance, slot, among_shells) || is_known) &&
            !make_shell(stage, scene, object, slot))
            return false;
    }
    return true;
}

static bool find_in_scene(Stage *stage, Scene *scene, bool is_again)
{
    for (size_t i = 0; i < stage->instances.count && !atomic_load(&stage->cancel); i++) {
        const Instance *instance = &stage->instances.items[i];
        const bool among_shells = is_again && object_of(stage, instance)->is_outlined;
        if ((i == 0 || instance->object != instance[-1].object) &&
            !find_in_object(stage, scene, instance, among_shells))
            return false;
    }
    return true;
}

bool stage_shells(Stage *stage, Scene *scene)
{
    const size_t before = stage->shaders.count;
    return find_in_scene(stage, scene, false) &&
           (stage->shaders.count == before || find_in_scene(stage, scene, true));
}
