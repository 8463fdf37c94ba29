#include "core/stage/hulls.h"

static float map_at_corner(const Params *params, const Map *map, const Mesh *mesh, size_t corner)
{
    const Attribute *uvs = &mesh->attributes[ATTRIBUTE_UV + map->uv_set];
    const float *uv = uvs->values ? attribute_at(uvs, corner) : (const float[]){0, 0};
    const float u = uv[0] * params->surface_tiling.x + params->surface_offset.x;
    const float v = uv[1] * params->surface_tiling.y + params->surface_offset.y;
    const float *t = map->transform;
    return texture_sample(map, t[0] * u + t[1] * v + t[2], t[3] * u + t[4] * v + t[5]);
}

static float width_at(const Shader *shader, const Mesh *mesh, size_t corner)
{
    const Params *params = &shader->params;
    if (!shader->has_hull)
        return 0;
    const Attribute *painted = &mesh->attributes[INK_ATTRIBUTE_LINE_WIDTH];
    const bool is_painted = painted->values && params->lines_vertex_width;
    const float gain = is_painted ? glm_clamp_zo(*attribute_at(painted, corner)) : 1;
    if (!shader->has_mtoon_outline)
        return 0.001f * params->hull_width * gain;
    const Map *map = &params->mtoon_outline_map;
    return params->mtoon_outline_width * gain *
           (map->texture ? glm_clamp_zo(map_at_corner(params, map, mesh, corner)) : 1);
}

static HullSlot slot_for(const Shader *shader)
{
    const Params *params = &shader->params;
    if (!shader->has_hull || !shader->has_mtoon_outline)
        return (HullSlot){HULL_OBJECT};
    if (params->mtoon_outline_mode == OUTLINE_WORLD)
        return (HullSlot){HULL_WORLD};
    return (HullSlot){params->mtoon_version == MTOON_VRM0 ? HULL_SCREEN_VRM0 : HULL_SCREEN,
                      params->mtoon_outline_reach > 0 ? params->mtoon_outline_reach : FARTHEST};
}

static HullRecipe recipe_for(const Stage *stage, const Object *object, HullSlot *slots,
                             float *widths)
{
    const Mesh *mesh = object->mesh;
    const size_t corners = 3 * (size_t)mesh->primitive_count;
    HullRecipe recipe = {slots, widths, .view = stage->hull_view};
    for (size_t i = 0; i < mesh->slot_count; i++) {
        slots[i] = slot_for(slot_shader(stage, object, i));
        recipe.spaces |= 1u << slots[i].space;
    }
    for (size_t i = 0; i < corners; i++)
        widths[i] = width_at(slot_shader(stage, object, mesh_slot(mesh, i / 3)), mesh, i);
    recipe.key = hash_bytes(hash_bytes(HASH_SEED, slots, mesh->slot_count * sizeof *slots), widths,
                            corners * sizeof *widths);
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
    float *widths =
        slots ? memory_alloc(&scene->memory, mesh->primitive_count, 3 * sizeof *widths) : NULL;
    HullRecipe recipe = widths ? recipe_for(stage, object, slots, widths) : (HullRecipe){0};
    stage->has_hulls = true;
    stage->has_screen_hulls |= is_on_screen(recipe.spaces);
    const bool awaits_camera = is_on_screen(recipe.spaces) && recipe.view.height == 0;
    bool ok = widths;
    for (Instance *instance = first; ok && !awaits_camera && instance < end; instance++) {
        recipe.to_world = instance->to_world;
        ok = (instance->hull = hull_acquire(&scene->memory, &shape->hulls, mesh, &recipe));
    }
    memory_free(&scene->memory, widths);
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
