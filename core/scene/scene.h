/* A scene as its host describes it: items with settings. */
#ifndef CORE_SCENE_SCENE_H
#define CORE_SCENE_SCENE_H

#include "core/platform/processor.h"
#include "core/stage/stage.h"

typedef struct Item {
    InkKind kind;
    InkId id;
    char *name;
    Settings settings;
    /* Objects and lights */
    Transform *transforms;
    uint32_t transform_count;
    /* Objects */
    InkId mesh_id;
    InkId *materials;
    uint32_t material_count;
    /* Materials: where the last commit put it */
    int32_t shader;
    Mesh *mesh;       /* meshes */
    Texture *texture; /* textures */
} Item;

typedef struct ItemSlot {
    Item *item; /* NULL if free */
    uint32_t generation, next_free;
} ItemSlot;

enum { REMEMBERED_WARNINGS = 256 };

struct InkScene {
    Memory memory;
    void (*warn)(void *user, const char *message);
    unsigned threads;   /* as the host asked: 0 is every core */
    atomic_bool busy;   /* a call is under way */
    atomic_bool cancel; /* of the call under way */
    bool changed;       /* since the last commit */
    Item self;          /* the scene's own settings */
    Settings defaults;  /* owns what `default_params` points to */
    Params default_params;
    LIST(ItemSlot) slots;
    uint32_t first_free; /* a slot + 1, or 0 */
    uint64_t warned[REMEMBERED_WARNINGS];
    size_t warning_count;
    BvhDevice *device;
    Simd simd; /* that the device is for */
    Stage stage;
    InkStats stats;
};

InkStatus scene_create(const InkSceneDesc *desc, InkScene **scene, InkError *error);
void scene_destroy(InkScene *scene);

InkStatus scene_add(InkScene *scene, InkKind kind, const char *name, InkId *id, InkError *error);
void scene_remove(InkScene *scene, Item *item);
/* NULL unless the id names a live item of one of these kinds. */
Item *scene_find(InkScene *scene, InkId id, unsigned kinds);

/* The values that hold for an item (or, with NULL, the scene), with their textures looked up. */
void scene_resolve(InkScene *scene, const Item *item, Params *params);
/* Lays an item's settings over `params`. */
void scene_overlay(InkScene *scene, const Item *item, Params *params);

/* Says the same thing only once, so that an animation does not repeat it. */
void scene_warn(InkScene *scene, const char *format, ...) PRINTF_LIKE(2);
unsigned scene_thread_count(const InkScene *scene);

/* The next item of a kind at or after `*slot`, which it advances. */
Item *scene_next(const InkScene *scene, InkKind kind, size_t *slot);

#define FOR_EACH_ITEM(item, scene, kind)                                                           \
    for (size_t item##_slot = 0, item##_once = 1; item##_once; item##_once = 0)                    \
        for (Item * item; (item = scene_next(scene, kind, &item##_slot));) /* NOLINT */

#endif
