/* A scene as its host describes it: items with settings. */
#ifndef CORE_SCENE_SCENE_H
#define CORE_SCENE_SCENE_H

#include "core/scene/graph.h"
#include "core/scene/mesh.h"
#include "core/scene/texture.h"
#include "core/settings/settings.h"

typedef struct Item {
    InkKind kind;
    InkId id;
    char *name;
    Settings settings;
    Graph graph;
    /* Objects and lights */
    Transform *transforms;
    uint32_t *transform_numbers; /* their places among those that the host gave; NULL: 0 */
    uint32_t transform_count;
    NamedAttributes attributes;
    /* Objects */
    InkId mesh_id;
    InkId *materials;
    uint32_t material_count;
    Mesh *mesh;       /* meshes */
    Texture *texture; /* textures */
} Item;

typedef struct ItemSlot {
    Item *item; /* NULL if free */
    uint32_t generation, next_free;
} ItemSlot;

enum { REMEMBERED_WARNINGS = 256 };

typedef struct Scene {
    Memory memory;
    void (*warn)(void *user, const char *message);
    unsigned threads;  /* as the host asked: 0 is every core */
    bool changed;      /* since the last commit */
    Item self;         /* the scene's own settings */
    Settings defaults; /* owns what `default_params` points to */
    Params default_params;
    LIST(ItemSlot) slots;
    uint32_t first_free; /* a slot + 1, or 0 */
    uint64_t warned[REMEMBERED_WARNINGS];
    size_t warning_count;
    uint64_t graph_revision; /* the last that was given out */
    Signature signatures[OPERATION_COUNT];
} Scene;

/* Takes a zeroed scene. Free it even after a failure. */
InkStatus scene_init(Scene *scene, const InkSceneDesc *desc, InkError *error);
void scene_free(Scene *scene);

InkStatus scene_add(Scene *scene, InkKind kind, const char *name, InkId *id, InkError *error);
void scene_remove(Scene *scene, Item *item);
/* NULL unless the id names a live item of one of these kinds. */
Item *scene_find(Scene *scene, InkId id, unsigned kinds);
/* NULL unless the id names a texture that has pixels. */
const Texture *scene_texture(Scene *scene, InkId id);

/* The values that hold for an item (or, with NULL, the scene), with their textures looked up. */
void scene_resolve(Scene *scene, const Item *item, Params *params);
/* Lays an item's settings over `params`. */
void scene_overlay(Scene *scene, const Item *item, Params *params);

/* Says the same thing only once, so that an animation does not repeat it. */
void scene_warn(Scene *scene, const char *format, ...) PRINTF_LIKE(2);
unsigned scene_thread_count(const Scene *scene);

/* Below `slots.count`, and the item's alone while it lives. */
static inline size_t item_slot(const Item *item)
{
    return (uint32_t)item->id;
}

/* The next item of a kind at or after `*slot`, which it advances. */
Item *scene_next(const Scene *scene, InkKind kind, size_t *slot);

#define FOR_EACH_ITEM(item, scene, kind)                                                           \
    for (size_t item##_slot = 0, item##_once = 1; item##_once; item##_once = 0)                    \
        for (Item * item; (item = scene_next(scene, kind, &item##_slot));) /* NOLINT */

#endif
