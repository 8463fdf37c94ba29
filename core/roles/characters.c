#include "core/roles/characters.h"

#include "core/geometry/triangles.h"
#include "core/geometry/turn.h"
#include "core/stage/shaders.h"

/* How far from a head's centre that of a part may lie, in radii. */
#define FACE_REACH 1.6f
#define HAIR_REACH 5.0f

/* One slot of an object, by its first instance. */
typedef struct Member {
    const Instance *instance;
    uint32_t slot;
    Part part;
    bool is_guessed;
    vec3s centre; /* in the world, as is the head */
    float size;
    Head head; /* that fits it, if it is a face */
    Head rest; /* the same in its object's space, before deforming */
} Member;

typedef LIST(Member) Members;

static const Object *object_of(const Stage *stage, const Member *member)
{
    return &stage->objects.items[member->instance->object];
}

static const Shader *shader_of(const Stage *stage, const Member *member)
{
    return slot_shader(stage, object_of(stage, member), member->slot);
}

static bool has_rest(const Mesh *mesh)
{
    return !mesh->curves && mesh->attributes[INK_ATTRIBUTE_REST_POSITION].values;
}

static bool may_be_face(Part part)
{
    return part >= PART_SKIN && part <= PART_FACE;
}

static Part part_set_in(const Params *params)
{
    return params->surface_hair   ? PART_HAIR
           : params->face_feature ? PART_FEATURE
           : params->face_clean   ? PART_FACE
                                  : PART_OTHER;
}

/* A switch that was turned off by hand overrules the name. */
static Part guess_part(const Object *object, const Shader *shader, Part by_object)
{
    Part part =
        shader->named_part > PART_SKIN || by_object == PART_OTHER ? shader->named_part : by_object;
    /* An avatar in one piece. */
    if (part == PART_OTHER && object->mesh->slot_count == 1 && !isnan(object->neck))
        part = PART_SKIN;
    if (part == PART_SKIN && isnan(object->neck))
        return PART_OTHER;
    const int key = part == PART_HAIR ? OWN_HAIR : part == PART_FEATURE ? OWN_FEATURE : OWN_CLEAN;
    return shader->own_keys[key] ? PART_OTHER : part;
}

static bool locate(Stage *stage, Scene *scene, Member *member)
{
    const Object *object = object_of(stage, member);
    Shape *shape = &stage->shapes.items[object->shape - stage->shapes.items];
    if (!object->mesh->curves && !shape->surveys &&
        !(shape->surveys = survey_slots(&scene->memory, object->mesh)))
        return false;
    const Box box =
        object->mesh->curves ? object->mesh->bounds : shape->surveys[member->slot].bounds;
    member->centre = transform_point(&member->instance->to_world, box_centre(box));
    member->size = box_size(box_transformed(box, &member->instance->to_world));
    return true;
}

static bool list_members(Stage *stage, Scene *scene, const Instance *instance, Members *members)
{
    const Object *object = &stage->objects.items[instance->object];
    const bool finds = stage->params.face_find;
    const Part by_object = finds ? part_named(object->name) : PART_OTHER;
    for (uint32_t slot = 0; slot < object->mesh->slot_count; slot++) {
        const Shader *shader = slot_shader(stage, object, slot);
        Member member = {instance, slot, part_set_in(&shader->params)};
        member.is_guessed = member.part == PART_OTHER;
        if (member.is_guessed && finds)
            member.part = guess_part(object, shader, by_object);
        if (member.part == PART_OTHER || (object->mesh->curves && member.part != PART_HAIR))
            continue;
        if (!locate(stage, scene, &member) || !LIST_RESERVE(&scene->memory, *members, 1))
            return false;
        if (member.size > 0)
            members->items[members->count++] = member;
    }
    return true;
}

/* An import often leaves an object's axes on their side. */
static vec3s upright_axis(const Instance *instance, vec3s usual, bool z_up)
{
    const vec3s sky = from_y_up((vec3s){{0, 1, 0}}, z_up);
    const mat3s linear = instance->to_world.linear;
    if (glms_vec3_dot(direction_of(glms_mat3_mulv(linear, usual)), sky) > 0.25f)
        return usual;
    vec3s best = usual;
    float most = 0;
    for (int k = 0; k < 3; k++) {
        const float rise = glms_vec3_dot(direction_of(linear.col[k]), sky);
        if (fabsf(rise) > most) {
            most = fabsf(rise);
            best = glms_vec3_zero();
            best.raw[k] = rise;
        }
    }
    return best;
}

static bool fit(const Stage *stage, Member *member)
{
    const Object *object = object_of(stage, member);
    const Shader *shader = shader_of(stage, member);
    const bool z_up = stage->params.world_up == UP_Z;
    const vec3s up = from_y_up(shader->params.face_up, z_up);
    const vec3s forward = from_y_up(shader->params.face_forward, z_up);
    const HeadQuery query = {object->mesh,
                             member->slot,
                             member->instance->to_world.linear,
                             shader->own_keys[OWN_UP] || !isnan(object->neck)
                                 ? up
                                 : upright_axis(member->instance, up, z_up),
                             shader->own_keys[OWN_FORWARD] ? forward : glms_vec3_zero(),
                             forward,
                             object->neck};
    if (!fit_head(&query, &member->rest))
        return false;
    member->head = member->rest;
    if (has_rest(object->mesh)) {
        const Transform motion = motion_from_rest(object->mesh, member->slot, member->rest.centre,
                                                  FACE_REACH * head_radius(&member->rest));
        member->head = head_transformed(&member->rest, &motion);
    }
    member->head = head_transformed(&member->head, &member->instance->to_world);
    return true;
}

static bool lies_by(const Member *member, const Head *head)
{
    const bool is_fitted = head_radius(&member->head) > 0;
    const float radius = head_radius(head);
    const float distance =
        glms_vec3_distance(is_fitted ? member->head.centre : member->centre, head->centre);
    if (member->part == PART_HAIR)
        return distance < HAIR_REACH * radius;
    return distance < FACE_REACH * radius && (is_fitted || member->size < 6 * radius);
}

/* A clock has a face and a bolt has a head, but neither has a neck, eyes or hair. */
static bool is_believable(const Stage *stage, const Members *members, const Member *face)
{
    if (!face->is_guessed)
        return true;
    const Object *object = object_of(stage, face);
    /* Skin in one piece must go on below its head, as a hat does not. */
    if (face->part == PART_SKIN)
        return object->mesh->slot_count > 1 ? !face->head.is_flat
                                            : face->size > 6 * head_radius(&face->head);
    bool has_company = !isnan(object->neck);
    for (const Member *other = members->items;
         !has_company && other < members->items + members->count; other++)
        has_company = other->part > PART_FACE && lies_by(other, &face->head);
    return has_company;
}

/* The face that gives a member its head: one named as a face before bare skin, then the largest. */
static const Member *face_for(const Members *members, const Member *member)
{
    const Member *best = NULL;
    float highest = 0;
    for (const Member *face = members->items; face < members->items + members->count; face++) {
        const float radius = head_radius(&face->head);
        if (radius == 0 || !lies_by(member, &face->head))
            continue;
        const float distance = glms_vec3_distance(member->centre, face->head.centre);
        const float nearness = face == member || distance < radius || may_be_face(member->part)
                                   ? 1
                                   : radius / distance;
        const float rank = radius * nearness * (face->part == PART_SKIN ? 0.1f : 1);
        if (rank > highest) {
            highest = rank;
            best = face;
        }
    }
    return best;
}

static bool give_part(Stage *stage, Scene *scene, const Member *member, const Member *face)
{
    const bool knows_neck = !isnan(object_of(stage, member)->neck);
    if (!face && may_be_face(member->part) && !member->is_guessed && !knows_neck)
        scene_warn(
            scene,
            "Material '%s' gets no clean face on '%s', as it is not shaped like a head there. "
            "If it covers the body too, set face.neck on the object.",
            shader_of(stage, member)->name, object_of(stage, member)->name);
    if (!face && member->part == PART_FEATURE && !member->is_guessed)
        scene_warn(scene, "face.feature is ignored on '%s', which lies on no clean face.",
                   shader_of(stage, member)->name);
    if (!face && member->part != PART_HAIR)
        return true;
    Shader *shader = stage_own_shader(stage, scene, object_of(stage, member), member->slot);
    if (!shader)
        return false;
    shader->part = may_be_face(member->part) ? PART_FACE : member->part;
    /* Lashes and pupils are ink, and so is black hair in print. */
    if (shader->part != PART_HAIR || shader->params.print_screen == PRINT_MONO)
        shader->params.lighting_lift = 0;
    /* An eye is too small to hold a screen's dots. */
    if (shader->part == PART_FEATURE && shader->params.print_screen == PRINT_MONO)
        shader->params.print_black_point =
            glm_max(shader->params.print_black_point, 0.45f * shader->params.print_white_point);
    if (!face)
        return true;
    const Transform inverse = instance_inverse(member->instance);
    shader->head = head_transformed(&face->head, &inverse);
    if (face->instance == member->instance && has_rest(object_of(stage, face)->mesh))
        shader->rest_head = face->rest;
    stage->has_faces = true;
    stage->features_show |= shader->part == PART_FEATURE && shader->params.face_through_hair > 0;
    return true;
}

/* Turns the face maps of a deformed mesh the way that their faces have turned. */
static bool turn_face_maps(Stage *stage, Scene *scene, const Object *object)
{
    const bool z_up = stage->params.world_up == UP_Z;
    for (uint32_t slot = 0; slot < object->mesh->slot_count && has_rest(object->mesh); slot++) {
        if (!slot_shader(stage, object, slot)->params.face_map.texture)
            continue;
        Shader *shader = stage_own_shader(stage, scene, object, slot);
        if (!shader)
            return false;
        const Head *rest = &shader->rest_head;
        const float reach = head_radius(rest) > 0 ? FACE_REACH * head_radius(rest) : INFINITY;
        const mat3s turn = motion_from_rest(object->mesh, slot, rest->centre, reach).linear;
        vec3s *axes[] = {&shader->params.face_forward, &shader->params.face_up};
        for (size_t i = 0; i < COUNT_OF(axes); i++)
            *axes[i] = to_y_up(glms_mat3_mulv(turn, from_y_up(*axes[i], z_up)), z_up);
    }
    return true;
}

static bool find_characters(Stage *stage, Scene *scene, Members *members)
{
    for (size_t i = 0; i < stage->instances.count; i++) {
        const Instance *instance = &stage->instances.items[i];
        if ((i == 0 || instance->object != instance[-1].object) &&
            !list_members(stage, scene, instance, members))
            return false;
    }
    for (size_t i = 0; i < members->count && !atomic_load(&stage->cancel); i++) {
        Member *member = &members->items[i];
        if (may_be_face(member->part) && fit(stage, member) &&
            !is_believable(stage, members, member))
            member->head = (Head){0};
    }
    for (size_t i = 0; i < members->count && !atomic_load(&stage->cancel); i++) {
        const Member *member = &members->items[i];
        /* Skin that fits no head of its own is a body. */
        if ((member->part != PART_SKIN || head_radius(&member->head) > 0) &&
            !give_part(stage, scene, member, face_for(members, member)))
            return false;
    }
    return true;
}

static bool weigh_strands(Stage *stage, Scene *scene, const Object *object)
{
    Shape *shape = &stage->shapes.items[object->shape - stage->shapes.items];
    bool wanted = false;
    for (size_t slot = 0; slot < object->mesh->slot_count && object->mesh->curves; slot++)
        wanted |= slot_shader(stage, object, slot)->params.hair_mass;
    if (!wanted || shape->mass || !is_mass_of_strands(object->mesh))
        return true;
    shape->mass = find_mass(&scene->memory, object->mesh);
    return shape->mass;
}

bool stage_characters(Stage *stage, Scene *scene)
{
    Members members = {0};
    stage->has_faces = stage->features_show = false;
    bool ok = find_characters(stage, scene, &members);
    memory_free(&scene->memory, members.items);
    for (size_t i = 0; ok && i < stage->objects.count; i++)
        ok = turn_face_maps(stage, scene, &stage->objects.items[i]) &&
             weigh_strands(stage, scene, &stage->objects.items[i]);
    return ok;
}
