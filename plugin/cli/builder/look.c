#include "builder/look.h"

#include "base/files.h"
#include "base/report.h"
#include "builder/textures.h"

#include <string.h>
#include <strings.h>

typedef struct ImageSource {
    InkScene *scene;
    const char *folder; /* NULL for paths that the user typed, which must be right */
    json_t *loaded;     /* texture ids, by key and path */
} ImageSource;

static bool open_style(Look *look, const char *style)
{
    const char *names = NULL, *name;
    for (uint32_t i = 0; (name = inkStyleBuiltinName(i)); i++) {
        if (strcasecmp(name, style) == 0)
            return succeeded(inkStyleCreate(name, &look->style, library_error()));
        names = append_to_list(&look->arena, names, name);
    }
    if (!is_file(style) && inkParamCheck("surface.model", style, NULL) == INK_OK)
        return fail("'%s' is a model, not a style: use '--model %s'", style, style);
    if (!is_file(style) && !strpbrk(style, "./"))
        return fail("The style '%s' is neither a file nor one of %s", style, names);
    look->style_folder = folder_of(&look->arena, style);
    return (check_readable(style) &&
            succeeded(inkStyleLoad(style, &look->style, library_error()))) ||
           fail_within("Cannot read '%s'", style);
}

bool look_open(Look *look, const char *style)
{
    *look = (Look){.style_name = style, .style_folder = "."};
    return succeeded(inkStyleCreate(NULL, &look->overrides, library_error())) &&
           (!style || open_style(look, style));
}

static InkId load_image(void *user, const char *key, const char *path)
{
    ImageSource *source = user;
    Arena arena = {0};
    const char *label = arena_print(&arena, "%s %s", key, path);
    const json_t *known = json_object_get(source->loaded, label);
    InkId id = (InkId)json_integer_value(known);
    if (!known && !failed()) {
        Image image = source->folder ? referenced_image(&arena, source->folder, path)
                                     : (Image){.name = valid_text(&arena, path), .path = path};
        load_texture(source->scene, &image, key, !source->folder, &id);
        json_object_set_new_nocheck(source->loaded, label, json_integer((json_int_t)id));
    }
    arena_release(&arena);
    return id;
}

static bool apply_style(InkScene *scene, const InkStyle *style, const char *folder)
{
    ImageSource source = {scene, folder, json_object()};
    bool ok = succeeded(inkApplyStyle(scene, style, load_image, &source, library_error()));
    json_decref(source.loaded);
    return ok && !failed();
}

static bool matches_an_item(const Builder *builder, const char *pattern, uint32_t kinds)
{
    const Asset *asset = builder->asset;
    for (uint32_t i = 0; i < asset->material_count && (kinds & INK_KIND_MATERIAL); i++)
        if (builder->materials[i] != INK_NONE && inkStyleMatches(pattern, asset->materials[i].name))
            return true;
    for (uint32_t i = 0; i < asset->node_count; i++) {
        const Node *node = &asset->nodes[i];
        bool takes_key = ((kinds & INK_KIND_OBJECT) && node_triangles(asset, node)) ||
                         ((kinds & INK_KIND_LIGHT) && builder->lights[i] != INK_NONE);
        if (takes_key && inkStyleMatches(pattern, node->name))
            return true;
    }
    return false;
}

static void warn_of_idle_entry(const InkStyleEntry *entry, uint32_t kinds, const Builder *builder)
{
    if (entry->kind == INK_KIND_SCENE || strcmp(entry->match, "*") == 0 ||
        matches_an_item(builder, entry->match, kinds))
        return;
    if ((kinds & INK_KIND_MATERIAL) && matches_an_item(builder, entry->match, INK_KIND_OBJECT))
        warn("'%s' is an object, so it does not get a material's %s; 'inkray info' lists its "
             "materials",
             entry->match, entry->key);
    else
        warn("Nothing that takes %s is named '%s'; 'inkray info' lists the names", entry->key,
             entry->match);
}

/* A style's rule is for one kind of item, where --set is for any that takes the key. */
static void warn_of_idle_patterns(const InkStyle *style, bool any_kind, const Builder *builder)
{
    for (uint32_t i = 0; i < inkStyleCount(style); i++) {
        InkStyleEntry entry = INK_INIT(InkStyleEntry);
        InkParamInfo info = INK_INIT(InkParamInfo);
        if (inkStyleAt(style, i, &entry, NULL) == INK_OK &&
            inkParamFind(entry.key, &info, NULL) == INK_OK)
            warn_of_idle_entry(&entry, any_kind ? info.kinds : (uint32_t)entry.kind, builder);
    }
}

bool look_apply(const Look *look, const Builder *builder)
{
    warn_of_idle_patterns(look->style, false, builder);
    warn_of_idle_patterns(look->overrides, true, builder);
    return (!look->style || apply_style(builder->scene, look->style, look->style_folder)) &&
           apply_style(builder->scene, look->overrides, NULL);
}

void look_close(Look *look)
{
    inkStyleDestroy(look->style);
    inkStyleDestroy(look->overrides);
    arena_release(&look->arena);
    *look = (Look){0};
}

json_t *scene_settings(InkScene *scene)
{
    json_t *settings = json_object();
    for (uint32_t i = 0; i < inkParamCount(); i++) {
        InkParamInfo info = INK_INIT(InkParamInfo);
        char text[128 * INK_MAX_STEPS];
        if (inkParamAt(i, &info, NULL) == INK_OK &&
            inkGet(scene, INK_SCENE, info.key, text, sizeof text, NULL) == INK_OK)
            json_object_set_new(settings, info.key, json_string(text));
    }
    return settings;
}
