#include "core/render/trees.h"

/* In triangles: the most for all copies of a mesh that has several, for one mesh that moves, and
 * for each shared tree. Past these, sharing costs more in memory or building than it saves. */
enum { MOST_COPIED = 1 << 15, MOST_MOVING = 1 << 17, MOST_SHARED = 1 << 21, MOST_COPIES = 256 };

/* World space rounds the vertices of a small thing that is far from the origin. Its tolerance may
 * be this share of its size. */
#define COARSEST_SHARED 1e-3f

static bool holds(Box box, vec3s point)
{
    return glms_vec3_min(
               glms_vec3_minv(glms_vec3_sub(point, box.low), glms_vec3_sub(box.high, point))) >= 0;
}

/* A ray enters all instances that overlap. A large one that stands apart costs it little. */
static bool stands_apart(const Stage *stage, const Instance *instance)
{
    for (size_t i = 0; i < stage->instances.count; i++) {
        const Instance *other = &stage->instances.items[i];
        if (other != instance && (holds(instance->bounds, box_centre(other->bounds)) ||
                                  holds(other->bounds, box_centre(instance->bounds))))
            return false;
    }
    return true;
}

static TreeKind tree_for(const Stage *stage, const Instance *instance, const uint64_t *filled)
{
    const Object *object = &stage->objects.items[instance->object];
    const uint64_t triangles = object->mesh->primitive_count, copies = object->shape->copies;
    const TreeKind kind = object->changes == CHANGES_NEVER ? TREE_STILL : TREE_MOVING;
    const bool is_too_large = (copies > 1 && copies * triangles > MOST_COPIED) ||
                              (kind == TREE_MOVING && triangles > MOST_MOVING) ||
                              copies > MOST_COPIES || filled[kind] + triangles > MOST_SHARED;
    return object->changes == CHANGES_UNKNOWN || object->mesh->curves || is_too_large ||
                   instance->tolerance > COARSEST_SHARED * box_size(instance->bounds) ||
                   (triangles > MOST_COPIED && stands_apart(stage, instance))
               ? TREE_OF_INSTANCES
               : kind;
}

void stage_choose_trees(Stage *stage)
{
    uint64_t filled[TREE_COUNT] = {0};
    for (size_t i = 0; i < stage->instances.count; i++) {
        Instance *instance = &stage->instances.items[i];
        const Object *object = &stage->objects.items[instance->object];
        instance->tree = tree_for(stage, instance, filled);
        filled[instance->tree] += object->mesh->primitive_count;
        stage->shapes.items[object->shape - stage->shapes.items].is_instanced |=
            instance->tree == TREE_OF_INSTANCES;
    }
}

static uint32_t hull_mask(const Object *object)
{
    return (object->ray_mask & (RAY_CAMERA | RAY_BENT)) << RAY_HULL_SHIFT;
}

static BvhSides sides_shown(const Shader *shader, bool is_mirrored)
{
    if (shader->lets_light_through || (shader->culls_back_faces && shader->culls_front_faces))
        return BVH_FILTERED;
    if (!shader->culls_back_faces && !shader->culls_front_faces)
        return BVH_BOTH_SIDES;
    return shader->culls_back_faces != is_mirrored ? BVH_FRONT : BVH_BACK;
}

static BvhSides sides_of(const Stage *stage, const Instance *instance)
{
    const Object *object = &stage->objects.items[instance->object];
    const BvhSides sides = sides_shown(slot_shader(stage, object, 0), instance->is_mirrored);
    for (size_t slot = 1; slot < object->mesh->slot_count; slot++)
        if (sides_shown(slot_shader(stage, object, slot), instance->is_mirrored) != sides)
            return BVH_FILTERED;
    return sides;
}

/* `variant` is whatever else its part of the tree depends on. */
static void note_member(const Stage *stage, const Instance *instance, uint32_t id, uint32_t mask,
                        uint64_t variant, TreeSource *source)
{
    const Object *object = &stage->objects.items[instance->object];
    uint64_t made_of[10] = {(uint64_t)id << 32 | mask, variant, object->shape->id,
                            object->mesh->shape_revision};
    _Static_assert(sizeof instance->to_world == 6 * sizeof *made_of, "the rest of the words");
    memcpy(made_of + 4, &instance->to_world, sizeof instance->to_world);
    source->key = hash_bytes(source->key, made_of, sizeof made_of);
    source->mask |= mask;
}

static bool list_instance(const Stage *stage, const Memory *memory, const Instance *instance,
                          BvhInstance placed, TreeSource *source)
{
    if (!placed.mask)
        return true;
    note_member(stage, instance, placed.id, placed.mask, (uintptr_t)placed.mesh, source);
    memcpy(placed.transform, &instance->to_world, sizeof placed.transform);
    return LIST_APPEND(memory, source->instances, placed);
}

static bool list_part(const Stage *stage, const Memory *memory, uint32_t id, TreeSource *source)
{
    const Instance *instance = &stage->instances.items[id];
    const Object *object = &stage->objects.items[instance->object];
    if (!object->ray_mask)
        return true;
    BvhPart part = {bvh_geometry_of(object->mesh, object->mesh->points.values),
                    .mask = object->ray_mask, .id = id, .sides = sides_of(stage, instance),
                    .is_sheer = object->ray_mask & RAY_SHADOW_SHEER};
    note_member(stage, instance, id, part.mask, part.sides, source);
    memcpy(part.transform, &instance->to_world, sizeof part.transform);
    return LIST_APPEND(memory, source->parts, part);
}

bool list_tree(const Stage *stage, const Memory *memory, TreeKind kind, TreeSource *source)
{
    const uint32_t count = (uint32_t)stage->instances.count;
    bool ok = true;
    source->key = HASH_SEED;
    for (uint32_t i = 0; i < count && ok; i++) {
        const Instance *instance = &stage->instances.items[i];
        const Object *object = &stage->objects.items[instance->object];
        const BvhInstance placed = {object->shape->bvh, .mask = object->ray_mask, .id = i};
        if (instance->tree == kind)
            ok = kind == TREE_OF_INSTANCES ? list_instance(stage, memory, instance, placed, source)
                                           : list_part(stage, memory, i, source);
        if (ok && instance->hull && kind == TREE_OF_INSTANCES)
            ok = list_instance(
                stage, memory, instance,
                (BvhInstance){instance->hull->bvh, .mask = hull_mask(object), .id = count + i},
                source);
    }
    return ok;
}
