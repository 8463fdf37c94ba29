#include "plugin/library/style.h"

static InkStatus apply_to(Scene *scene, Item *item, const InkStyleEntry *entry, ParamIndex index,
                          InkId texture, InkError *error)
{
    const InkParamInfo *param = &param_table[index].info;
    scene->changed = true;
    if (!entry->text) {
        settings_remove(&scene->memory, &item->settings, index);
        return INK_OK;
    }
    Value value = {.map = {.id = texture, .transform = {1, 0, 0, 0, 1, 0}}};
    if (param->type != INK_TYPE_MAP)
        TRY(value_parse(&scene->memory, param, entry->text, &value, error));
    return settings_put(&scene->memory, &item->settings, index, value, error);
}

static InkStatus apply_entry(Scene *scene, const InkStyleEntry *entry, ParamIndex index,
                             InkId texture, InkError *error)
{
    if (entry->kind == INK_KIND_SCENE)
        return apply_to(scene, &scene->self, entry, index, texture, error);
    FOR_EACH_ITEM (item, scene, entry->kind)
        if (inkStyleMatches(entry->match, item->name))
            TRY(apply_to(scene, item, entry, index, texture, error));
    return INK_OK;
}

/* The scene is free while the loader runs, so that it can add a texture. */
static InkStatus load_and_apply(InkScene *scene, const InkStyleEntry *entry, InkImageLoader loader,
                                void *user, InkError *error)
{
    ParamIndex index = 0;
    TRY(param_find(entry->key, &index, error));
    const bool has_image =
        param_table[index].info.type == INK_TYPE_MAP && entry->text && *entry->text;
    const InkId texture = has_image && loader ? loader(user, entry->key, entry->text) : INK_NONE;
    TRY(api_enter(scene, error));
    if (has_image && !loader)
        scene_warn(&scene->given, "The style's image '%s' for %s is not loaded.", entry->text,
                   entry->key);
    const bool skipped = has_image && texture == INK_NONE;
    return api_leave(scene, false,
                     skipped ? INK_OK : apply_entry(&scene->given, entry, index, texture, error));
}

InkStatus inkApplyStyle(InkScene *scene, const InkStyle *style, InkImageLoader loader, void *user,
                        InkError *error)
{
    REQUIRE(scene, error);
    REQUIRE(style, error);
    for (size_t i = 0; i < style->entries.count; i++)
        TRY(load_and_apply(scene, &style->entries.items[i], loader, user, error));
    return INK_OK;
}
