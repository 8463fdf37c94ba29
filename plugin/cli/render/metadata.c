#include "render/metadata.h"

#include "base/files.h"

#include <stdlib.h>
#include <string.h>

static void setText(json_t *metadata, Arena *arena, const char *name, const char *text)
{
    if (text)
        json_object_set_new(metadata, name, json_string(validText(arena, text)));
}

/* Takes over `value`. */
static void setJson(json_t *metadata, const char *name, json_t *value)
{
    char *text = json_dumps(value, JSON_COMPACT | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(9));
    json_object_set_new(metadata, name, json_string(text));
    free(text);
    json_decref(value);
}

static void addToManifest(json_t *manifest, const char *name)
{
    json_object_set_new(manifest, name, json_sprintf("%08x", inkCryptomatteId(name)));
}

static void describeCryptomatte(json_t *metadata, Arena *arena, const char *pass,
                                const Stage *stage)
{
    const Model *model = stage->model;
    json_t *manifest = json_object();
    if (strcmp(pass, "crypto_object") == 0) {
        for (uint32_t i = 0; i < stage->actor_count; i++)
            addToManifest(manifest, model->nodes[stage->actors[i].nodes[0]].name);
    } else {
        for (uint32_t i = 0; i < model->material_count; i++)
            if (stage->materials[i] != INK_NONE)
                addToManifest(manifest, model->materials[i].name);
    }
    /* The key is the first seven digits of the layer's own ID. */
    const char *key = arenaPrint(arena, "cryptomatte/%07x", inkCryptomatteId(pass) >> 4);
    setText(metadata, arena, arenaPrint(arena, "%s/name", key), pass);
    setText(metadata, arena, arenaPrint(arena, "%s/hash", key), "MurmurHash3_32");
    setText(metadata, arena, arenaPrint(arena, "%s/conversion", key), "uint32_to_float32");
    setJson(metadata, arenaPrint(arena, "%s/manifest", key), manifest);
}

/* The settings that the style and the command line gave to items by name. */
static void listRules(json_t *rules, const InkStyle *style)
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

json_t *describeRender(const Request *request, const Shot *shot, const Stage *stage)
{
    Arena arena = {0};
    json_t *metadata = json_object(), *rules = json_array();
    const char *style = request->look.style_name;
    setText(metadata, &arena, "Software", arenaPrint(&arena, "Inkray %s", inkVersion()));
    setText(metadata, &arena, "inkray/scene", fileNameOf(request->scene));
    setText(metadata, &arena, "inkray/style", style ? fileNameOf(style) : NULL);
    setText(metadata, &arena, "inkray/camera",
            shot->view.node == NONE ? "auto" : stage->model->nodes[shot->view.node].name);
    setText(metadata, &arena, "inkray/clip",
            shot->playback.clip_count == 1 ? shot->playback.clips->name : NULL);
    setText(metadata, &arena, "inkray/fps", arenaPrint(&arena, "%.9g", request->fps));
    setJson(metadata, SETTINGS_ATTRIBUTE, sceneSettings(stage->scene));
    listRules(rules, request->look.style);
    listRules(rules, request->look.overrides);
    setJson(metadata, "inkray/rules", rules);
    for (uint32_t i = 0; i < request->passes.count; i++)
        if (isCryptomatte(&request->passes.passes[i]))
            describeCryptomatte(metadata, &arena, request->passes.passes[i].name, stage);
    arenaRelease(&arena);
    return metadata;
}

json_t *describeFrame(const json_t *shared, int frame, const InkCamera *camera)
{
    json_t *metadata = json_deep_copy(shared), *transform = json_array();
    json_object_set_new(metadata, "inkray/frame", json_sprintf("%d", frame));
    for (size_t i = 0; i < COUNT_OF(camera->transform); i++)
        json_array_append_new(transform, json_real(camera->transform[i]));
    setJson(metadata, "inkray/view",
            json_pack("{sb so s[ffff]}", "orthographic", camera->projection == INK_ORTHOGRAPHIC,
                      "transform", transform, "window", camera->left, camera->right, camera->bottom,
                      camera->top));
    return metadata;
}
