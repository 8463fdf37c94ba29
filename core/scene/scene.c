#include "core/scene/scene.h"

#include "core/platform/platform.h"

InkStatus scene_init(Scene *scene, const InkSceneDesc *desc, InkError *error)
{
    scene->memory = (Memory){desc->allocate, desc->release, desc->user};
    scene->warn = desc->warn;
    scene->threads = desc->threads;
    scene->changed = true;
    scene->self = (Item){.kind = INK_KIND_SCENE, .id = INK_SCENE};
    for (Operation operation = 0; operation < OPERATION_COUNT; operation++)
        scene->signatures[operation] = operation_signature(operation);
    TRY(settings_put_defaults(&scene->memory, &scene->defaults, error));
    settings_apply(&scene->defaults, &scene->default_params);
    memset(scene->default_params.is_set, 0, sizeof scene->default_params.is_set);
    return INK_OK;
}

static void free_item(const Memory *memory, Item *item)
{
    if (!item)
        return;
    if (item->mesh)
        mesh_free(memory, item->mesh);
    if (item->texture)
        texture_free(memory, item->texture);
    settings_clear(memory, &item->settings);
    graph_free(memory, &item->graph);
    named_attributes_free(memory, &item->attributes);
    memory_free(memory, item->transform_numbers);
    memory_free(memory, item->mesh);
    memory_free(memory, item->texture);
    memory_free(memory, item->materials);
    memory_free(memory, item->transforms);
    memory_free(memory, item->name);
    memory_free(memory, item);
}

void scene_free(Scene *scene)
{
    const Memory memory = scene->memory;
    for (size_t i = 0; i < scene->slots.count; i++)
        free_item(&memory, scene->slots.items[i].item);
    memory_free(&memory, scene->slots.items);
    settings_clear(&memory, &scene->self.settings);
    graph_free(&memory, &scene->self.graph);
    settings_clear(&memory, &scene->defaults);
}

static Item *new_item(const Memory *memory, InkKind kind, const char *name)
{
    Item *item = memory_zeroed(memory, 1, sizeof *item);
    if (!item)
        return NULL;
    item->kind = kind;
    item->name = memory_copy(memory, name, strlen(name) + 1, 1);
    const void *part = item;
    if (kind == INK_KIND_MESH) {
        part = item->mesh = memory_zeroed(memory, 1, sizeof *item->mesh);
    } else if (kind == INK_KIND_TEXTURE) {
        part = item->texture = memory_zeroed(memory, 1, sizeof *item->texture);
    } else if (kind != INK_KIND_MATERIAL) {
        const Transform identity = {.linear = {GLM_MAT3_IDENTITY_INIT}};
        part = item->transforms = memory_copy(memory, &identity, 1, sizeof identity);
        item->transform_count = 1;
    }
    if (item->name && part)
        return item;
    free_item(memory, item);
    return NULL;
}

/* An id is a generation above a slot number. Generations are odd, so no id is INK_NONE or
 * INK_SCENE, and start from the scene's address, so another scene's ids hardly ever fit. */
InkStatus scene_add(Scene *scene, InkKind kind, const char *name, InkId *id, InkError *error)
{
    Item *item = NULL;
    if (!LIST_RESERVE(&scene->memory, scene->slots, 1) ||
        !(item = new_item(&scene->memory, kind, name)))
        return FAIL_MEMORY(error);
    if (!scene->first_free) {
        const uintptr_t address = (uintptr_t)scene;
        const uint32_t salt = (uint32_t)(hash_bytes(HASH_SEED, &address, sizeof address) >> 34);
        scene->slots.items[scene->slots.count++] = (ItemSlot){.generation = salt | 1};
        scene->first_free = (uint32_t)scene->slots.count;
    }
    const uint32_t index = scene->first_free - 1;
    ItemSlot *slot = &scene->slots.items[index];
    scene->first_free = slot->next_free;
    slot->item = item;
    *id = item->id = (InkId)slot->generation << 32 | index;
    return INK_OK;
}

void scene_remove(Scene *scene, Item *item)
{
    const uint32_t index = (uint32_t)item->id;
    ItemSlot *slot = &scene->slots.items[index];
    *slot = (ItemSlot){.generation = slot->generation + 2, .next_free = scene->first_free};
    scene->first_free = index + 1;
    free_item(&scene->memory, item);
}

Item *scene_find(Scene *scene, InkId id, unsigned kinds)
{
    const uint32_t index = (uint32_t)id;
    Item *item = id == INK_SCENE              ? &scene->self
                 : index < scene->slots.count ? scene->slots.items[index].item
                                              : NULL;
    return item && item->id == id && item->kind & kinds ? item : NULL;
}

Item *scene_next(const Scene *scene, InkKind kind, size_t *slot)
{
    while (*slot < scene->slots.count) {
        Item *item = scene->slots.items[(*slot)++].item;
        if (item && item->kind == kind)
            return item;
    }
    return NULL;
}

const Texture *scene_texture(Scene *scene, InkId id)
{
    const Item *image = scene_find(scene, id, INK_KIND_TEXTURE);
    return image && image->texture->texels ? image->texture : NULL;
}

void scene_overlay(Scene *scene, const Item *item, Params *params)
{
    settings_apply(&item->settings, params);
    for (size_t i = 0; i < item->settings.count; i++) {
        const Param *param = &param_table[item->settings.items[i].param];
        if (param->info.type != INK_TYPE_MAP)
            continue;
        Map *map = (Map *)((char *)params + param->offset);
        map->texture = scene_texture(scene, map->id);
    }
}

void scene_resolve(Scene *scene, const Item *item, Params *params)
{
    *params = scene->default_params;
    scene_overlay(scene, &scene->self, params);
    if (item)
        scene_overlay(scene, item, params);
}

void scene_warn(Scene *scene, const char *format, ...)
{
    if (!scene->warn)
        return;
    char message[512];
    va_list arguments;
    va_start(arguments, format);
    format_message(message, sizeof message, format, arguments);
    va_end(arguments);
    const uint64_t hash = hash_text(message);
    for (size_t i = 0; i < REMEMBERED_WARNINGS; i++)
        if (scene->warned[i] == hash)
            return;
    scene->warned[scene->warning_count++ % REMEMBERED_WARNINGS] = hash;
    scene->warn(scene->memory.user, message);
}

unsigned scene_thread_count(const Scene *scene)
{
    return scene->threads ? scene->threads : platform_core_count();
}
