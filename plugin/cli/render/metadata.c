#include "render/metadata.h"

#include "base/files.h"

#include <stdlib.h>
#include <string.h>

static void set_text(json_t *metadata, Arena *arena, const char *name, const char *text)
{
    if (text)
        json_object_set_new(metadata, name, json_string(valid_text(arena, text)));
}

/* Takes over `value`. */
static void set_json(json_t *metadata, const char *name, json_t *value)
{
    char *text = json_dumps(value, JSON_COMPACT | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(9));
    json_object_set_new(metadata, name, json_string(text));
    free(text);
    json_decref(value);
}

static void add_to_manifest(json_t *manifest, const char *name)
{
    json_object_set_new(manifest, name, json_sprintf("%08x", inkCryptomatteId(name)));
}

static void describe_cryptomatte(json_t *metadata, Arena *arena, const char *pass,
                                 const Builder *builder)
{
    const Asset *asset = builder->asset;
    json_t *manifest = json_object();
    if (strcmp(pass, "crypto_object") == 0) {
        for (uint32_t i = 0; i < builder->actor_count; i++)
            add_to_manifest(manifest, asset->nodes[builder->actors[i].nodes[0]].name);
    } else {
        for (uint32_t i = 0; i < asset->material_count; i++)
            if (builder->materials[i] != INK_NONE)
                add_to_manifest(manifest, asset->materials[i].name);
    }
    /* The key is the first seven digits of the layer's own ID. */
    const char *key = arena_print(arena, "cryptomatte/%07x", inkCryptomatteId(pass) >> 4);
    set_text(metadata, arena, arena_print(arena, "%s/name", key), pass);
    set_text(metadata, arena, arena_print(arena, "%s/hash", key), "MurmurHash3_32");
    set_text(metadata, arena, arena_print(arena, "%s/conversion", key), "uint32_to_float32");
    set_json(metadata, arena_print(arena, "%s/manifest", key), manifest);
}

/* The settings that the style and the command line gave to items by name. */
static void list_rules(json_t *rules, const InkStyle *style)
{
    for (uint32_t i = 0; style && i < inkStyleCount(style); i++) {
        InkStyleEntry entry = INK_INIT(InkStyleEntry);
        if (inkStyleAt(style, i, &entry, NULL) != INK_OK || entry.kind == INK_KIND_SCENE ||
            !entry.text)
            continue;
        json_t *rule = json_sprintf("%s:%s=%s", entry.match, entry.key, entry.text);
        if (!json_equal(rule, json_array_get(rules, json_array_size(rules) - 1)))
            json_array_append(rules, rule);
        json_decref(rule);
    }
}

json_t *describe_render(const Request *request, const Shot *shot, const Builder *builder)
{
    Arena arena = {0};
    json_t *metadata = json_object(), *rules = json_array();
    const char *style = request->look.style_name;
    set_text(metadata, &arena, "Software", arena_print(&arena, "Inkray %s", inkVersion()));
    set_text(metadata, &arena, "inkray/scene", file_name_of(request->scene));
    set_text(metadata, &arena, "inkray/style", style ? file_name_of(style) : NULL);
    set_text(metadata, &arena, "inkray/camera",
             shot->view.node == NONE ? "auto" : builder->asset->nodes[shot->view.node].name);
    set_text(metadata, &arena, "inkray/clip",
             shot->playback.clip_count == 1 ? shot->playback.clips->name : NULL);
    set_text(metadata, &arena, "inkray/fps", arena_print(&arena, "%.9g", request->fps));
    set_json(metadata, SETTINGS_ATTRIBUTE, scene_settings(builder->scene));
    list_rules(rules, request->look.style);
    list_rules(rules, request->look.overrides);
    set_json(metadata, "inkray/rules", rules);
    for (uint32_t i = 0; i < request->passes.count; i++)
        if (is_cryptomatte(&request->passes.passes[i]))
            describe_cryptomatte(metadata, &arena, request->passes.passes[i].name, builder);
    arena_release(&arena);
    return metadata;
}

json_t *describe_frame(const json_t *shared, int frame, const InkCamera *camera)
{
    json_t *metadata = json_deep_copy(shared), *transform = json_array();
    json_object_set_new(metadata, "inkray/frame", json_sprintf("%d", frame));
    for (size_t i = 0; i < COUNT_OF(camera->transform); i++)
        json_array_append_new(transform, json_real(camera->transform[i]));
    set_json(metadata, "inkray/view",
             json_pack("{sb so s[ffff]}", "orthographic", camera->projection == INK_ORTHOGRAPHIC,
                       "transform", transform, "window", camera->left, camera->right,
                       camera->bottom, camera->top));
    return metadata;
}
