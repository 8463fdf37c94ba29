#include "plugin/library/api.h"

#include <stdio.h>

typedef struct Target {
    Item *item;
    ParamIndex index;
    const InkParamInfo *param;
} Target;

static InkStatus find_target(Scene *scene, InkId id, const char *key, Target *target,
                             InkError *error)
{
    TRY(api_find(scene, id, ~0u, &target->item, error));
    TRY(param_find_for(key, target->item->kind, &target->index, error));
    target->param = &param_table[target->index].info;
    return INK_OK;
}

static InkStatus set_text(Scene *scene, InkId id, const char *key, const char *text,
                          InkError *error)
{
    Target target;
    Value value;
    TRY(find_target(scene, id, key, &target, error));
    TRY(value_parse(&scene->memory, target.param, text, &value, error));
    return settings_put(&scene->memory, &target.item->settings, target.index, value, error);
}

InkStatus inkSet(InkScene *scene, InkId target, const char *key, const char *text, InkError *error)
{
    CHANGING(scene, error, set_text(&scene->given, target, key, text, error));
}

static InkStatus set_numbers(Scene *scene, InkId id, const char *key, const float *numbers,
                             uint32_t count, InkError *error)
{
    Target target;
    Value value;
    TRY(find_target(scene, id, key, &target, error));
    if (count)
        REQUIRE(numbers, error);
    TRY(value_from_numbers(&scene->memory, target.param, numbers, count, &value, error));
    return settings_put(&scene->memory, &target.item->settings, target.index, value, error);
}

InkStatus inkSetNumbers(InkScene *scene, InkId target, const char *key, const float *numbers,
                        uint32_t count, InkError *error)
{
    CHANGING(scene, error, set_numbers(&scene->given, target, key, numbers, count, error));
}

static InkStatus set_map(Scene *scene, InkId id, const char *key, const InkMapDesc *given,
                         InkError *error)
{
    Target target;
    TRY(find_target(scene, id, key, &target, error));
    READ_STRUCT(InkMapDesc, desc, given, error);
    if (target.param->type != INK_TYPE_MAP)
        return FAIL(error, INK_ERROR_KEY, "The key '%s' does not take a texture.", key);
    Item *texture = NULL;
    if (desc.texture != INK_NONE)
        TRY(api_find(scene, desc.texture, INK_KIND_TEXTURE, &texture, error));
    if (desc.uv_set >= INK_MAX_UV_SETS)
        return FAIL(error, INK_ERROR_LIMIT, "%s cannot use UV set %u: the last is %d.", key,
                    desc.uv_set, INK_MAX_UV_SETS - 1);
    if ((unsigned)desc.wrap_u > INK_WRAP_CLIP || (unsigned)desc.wrap_v > INK_WRAP_CLIP ||
        (unsigned)desc.filter > INK_FILTER_NEAREST || desc.channel > 3)
        return FAIL(error, INK_ERROR_VALUE, "%s has an unknown wrap, filter or channel.", key);
    if (desc.transform && !all_within(desc.transform, 6, 1e12f))
        return FAIL(error, INK_ERROR_VALUE, "The transform of %s is not finite.", key);
    Value value = {.map = {.id = desc.texture,
                           .transform = {1, 0, 0, 0, 1, 0},
                           .uv_set = (uint8_t)desc.uv_set,
                           .wrap_u = (uint8_t)desc.wrap_u,
                           .wrap_v = (uint8_t)desc.wrap_v,
                           .filter = (uint8_t)desc.filter,
                           .channel = (uint8_t)desc.channel}};
    if (desc.transform)
        memcpy(value.map.transform, desc.transform, sizeof value.map.transform);
    return settings_put(&scene->memory, &target.item->settings, target.index, value, error);
}

InkStatus inkSetMap(InkScene *scene, InkId target, const char *key, const InkMapDesc *map,
                    InkError *error)
{
    CHANGING(scene, error, set_map(&scene->given, target, key, map, error));
}

static InkStatus unset(Scene *scene, InkId id, const char *key, InkError *error)
{
    Target target;
    if (key) {
        TRY(find_target(scene, id, key, &target, error));
        settings_remove(&scene->memory, &target.item->settings, target.index);
    } else {
        TRY(api_find(scene, id, ~0u, &target.item, error));
        settings_clear(&scene->memory, &target.item->settings);
    }
    return INK_OK;
}

InkStatus inkUnset(InkScene *scene, InkId target, const char *key, InkError *error)
{
    CHANGING(scene, error, unset(&scene->given, target, key, error));
}

static InkStatus get(Scene *scene, InkId id, const char *key, char *text, size_t capacity,
                     InkError *error)
{
    Target target;
    TRY(find_target(scene, id, key, &target, error));
    REQUIRE(text, error);
    Params params;
    scene_resolve(scene, target.item, &params);
    Value value = {0};
    memcpy(&value, (const char *)&params + param_table[target.index].offset,
           param_table[target.index].size);
    bool fits = false;
    if (target.param->type == INK_TYPE_MAP) {
        const Item *texture = scene_find(scene, value.map.id, INK_KIND_TEXTURE);
        fits = (size_t)snprintf(text, capacity, "%s", texture ? texture->name : "") < capacity;
    } else {
        fits = value_format(target.param, &value, text, capacity);
    }
    return fits ? INK_OK
                : FAIL(error, INK_ERROR_LIMIT, "The value of %s needs more than %zu bytes.", key,
                       capacity);
}

InkStatus inkGet(InkScene *scene, InkId target, const char *key, char *text, size_t capacity,
                 InkError *error)
{
    READING(scene, error, get(&scene->given, target, key, text, capacity, error));
}
