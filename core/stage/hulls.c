#include "core/stage/hulls.h"

/* A least width gives each instance a hull of its own, which a crowd cannot afford. */
enum { MOST_WIDENED_INSTANCES = 16 };

static float map_at_corner(const Params *params, const Map *map, const Mesh *mesh, size_t corner)
{
    const Attribute *uvs = &mesh->attributes[ATTRIBUTE_UV + map->uv_set];
    const float *uv = uvs->values ? attribute_at(uvs, corner) : (const float[]){0, 0};
    const float u = uv[0] * params->surface_tiling.x + params->surface_offset.x;
    const float v = uv[1] * params->surface_tiling.y + params->surface_offset.y;
    const float *t = map->transform;
    return texture_sample(map, t[0] * u + t[1] * v + t[2], t[3] * u + t[4] * v + t[5]);
}

static float gain_at(const Shader *shader, const Mesh *mesh, size_t corner)
{
    const Params *params = &shader->params;
    const Attribute *painted = &mesh->attributes[INK_ATTRIBUTE_LINE_WIDTH];
    const bool is_painted = painted->values && params->lines_vertex_width;
    const float gain = is_painted ? glm_clamp_zo(*attribute_at(painted, corner)) : 1;
    const Map *map = &params->mtoon_outline_map;
    return shader->has_mtoon_outline && map->texture
               ? gain * glm_clamp_zo(map_at_corner(params, map, mesh, corner))
               : gain;
}

static HullSlot slot_for(const Shader *shader, bool may_widen)
{
    const Params *params = &shader->params;
    if (!shader->has_hull || !shader->has_mtoon_outline)
        return (HullSlot){HULL_OBJECT, shader->has_hull ? 0.001f * params->hull_width : 0};
    const HullSpace space = params->mtoon_outline_mode == OUTLINE_WORLD ? HULL_WORLD
                            : params->mtoon_version == MTOON_VRM0       ? HULL_SCREEN_VRM0
                                                                        : HULL_SCREEN;
    return (HullSlot){space, params->mtoon_outline_width,
                      may_widen && params->lines_enabled ? params->mtoon_outline_least / 1080 : 0,
                      params->mtoon_outline_reach > 0 ? params->mtoon_outline_reach : FARTHEST};
}

static HullRecipe recipe_for(const Stage *stage, const Object *object, bool may_widen,
                             HullSlot *slots, float *gains)
{
    const Mesh *mesh = object->mesh;
    const size_t corners = 3 * (size_t)mesh->primitive_count;
    HullRecipe recipe = {slots, gains, .view = stage->hull_view};
    for (size_t i = 0; i < mesh->slot_count; i++) {
        slots[i] = slot_for(slot_shader(stage, object, i), may_widen);
        recipe.is_in_world |= slots[i].space == HULL_WORLD;
        recipe.is_on_screen |= slots[i].space >= HULL_SCREEN || slots[i].least > 0;
    }
    for (size_t i = 0; i < corners; i++)
        gains[i] = gain_at(slot_shader(stage, object, mesh_slot(mesh, i / 3)), mesh, i);
    recipe.key = hash_bytes(hash_bytes(HASH_SEED, slots, mesh->slot_count * sizeof *slots), gains,
                            corners * sizeof *gains);
    return recipe;
}

/* For the instances of one object, from `first` to before `end`. */
static bool attach_hulls(Stage *stage, Scene *scene, Instance *first, const Instance *end)
{
    const Object *object = &stage->objects.items[first->object];
    const Mesh *mesh = object->mesh;
    if (!object->wants_hull)
        return true;
    Shape *shape = &stage->shapes.items[object->shape - stage->shapes.items];
    HullSlot *slots = memory_alloc(&scene->memory, mesh->slot_count, sizeof *slots);
    float *gains =
        slots ? memory_alloc(&scene->memory, mesh->primitive_count, 3 * sizeof *gains) : NULL;
    HullRecipe recipe =
        gains ? recipe_for(stage, object, end - first <= MOST_WIDENED_INSTANCES, slots, gains)
              : (HullRecipe){0};
    stage->has_hulls = true;
    stage->has_screen_hulls |= recipe.is_on_screen;
    const bool awaits_camera = recipe.is_on_screen && recipe.view.height == 0;
    bool ok = gains;
    for (Instance *instance = first; ok && !awaits_camera && instance < end; instance++) {
        recipe.to_world = instance->to_world;
        ok = (instance->hull = hull_acquire(&scene->memory, &shape->hulls, mesh, &recipe));
    }
    memory_free(&scene->memory, gains);
    memory_free(&scene->memory, slots);
    return ok;
}

bool stage_hulls(Stage *stage, Scene *scene)
{
    stage->has_hulls = stage->has_screen_hulls = false;
    Instance *instances = stage->instances.items;
    for (size_t first = 0, end = 0; first < stage->instances.count; first = end) {
        while (end < stage->instances.count && instances[end].object == instances[first].object)
            instances[end++].hull = NULL;
        if (!attach_hulls(stage, scene, instances + first, instances + end))
            return false;
    }
    for (size_t i = 0; i < stage->shapes.count; i++)
        hulls_release(&scene->memory, &stage->shapes.items[i].hulls, false);
    return true;
}
