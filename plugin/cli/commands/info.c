/* inkray info: gathers a description as JSON, and prints it as that or as text. */
#include "asset/avatar.h"
#include "builder/reach.h"
#include "commands/command.h"
#include "formats/formats.h"

#include <stdio.h>
#include <string.h>

static const Flag flags[] = {{NULL, NULL, "Flags"}, {"--json", NULL, "print a JSON object"}};

static json_t *number(double value)
{
    return isfinite(value) ? json_real(value + 0.0) : json_null();
}

static json_t *triple(const float *values)
{
    return json_pack("[ooo]", number(values[0]), number(values[1]), number(values[2]));
}

static json_t *setting_of(const Item *item, const char *key)
{
    for (uint32_t i = 0; i < item->setting_count; i++) {
        const Setting *setting = &item->settings[i];
        if (strcmp(setting->key, key) != 0)
            continue;
        if (setting->text)
            return json_string(setting->text);
        return setting->count == 3 ? triple(setting->numbers) : number(setting->numbers[0]);
    }
    return NULL;
}

static json_t *describe_camera(const Node *node, const Lens *lens, const float *position)
{
    double extent =
        lens->orthographic ? 2 * lens->half_height : atan((double)lens->half_height) * 360 / GLM_PI;
    return json_pack("{ss ss so so}", "name", node->name, "type",
                     lens->orthographic ? "orthographic" : "perspective",
                     lens->orthographic ? "height" : "fov", number(extent), "position",
                     triple(position));
}

static json_t *describe_light(const Node *node, const Item *light, const float *position)
{
    return json_pack("{ss so so so so}", "name", node->name, "type",
                     setting_of(light, "light.type"), "strength",
                     setting_of(light, "light.strength"), "color", setting_of(light, "light.color"),
                     "position", triple(position));
}

static json_t *describe_material(const Asset *asset, const Item *material)
{
    json_t *textures = json_array(), *missing = json_array();
    for (uint32_t i = 0; i < material->map_count; i++) {
        const Image *image = &asset->images[material->maps[i].image];
        if (i == 0 || material->maps[i].image != material->maps[i - 1].image)
            json_array_append_new(image->path || image->embedded.data ? textures : missing,
                                  json_string(image->name));
    }
    return json_pack("{ss so* so* so* so so}", "name", material->name, "mtoon",
                     setting_of(material, "mtoon.version"), "color",
                     setting_of(material, "surface.color"), "alpha",
                     setting_of(material, "surface.alpha_mode"), "textures", textures, "missing",
                     missing);
}

static json_t *describe_object(const Asset *asset, const Node *node, bool *materials_used)
{
    const Mesh *mesh = &asset->meshes[node->mesh];
    json_t *materials = json_array();
    for (uint32_t i = 0; i < mesh->slot_count; i++) {
        materials_used[mesh->materials[i]] = true;
        json_array_append_new(materials, json_string(asset->materials[mesh->materials[i]].name));
    }
    return json_pack("{ss sI sI so}", "name", node->name, "triangles",
                     (json_int_t)node_triangles(asset, node), "instances",
                     (json_int_t)node->instance_count, "materials", materials);
}

static json_t *describe_expressions(const Avatar *avatar)
{
    json_t *list = json_array();
    for (uint32_t i = 0; avatar && i < avatar->expression_count; i++) {
        const Expression *expression = &avatar->expressions[i];
        json_array_append_new(list, json_pack("{ss ss* sI}", "name", expression->name, "preset",
                                              expression->preset, "binds",
                                              (json_int_t)expression->bind_count));
    }
    return list;
}

static json_t *describe_asset(Asset *asset, const Pose *pose, const double *furthest)
{
    json_t *cameras = json_array(), *lights = json_array(), *materials = json_array();
    json_t *objects = json_array(), *clips = json_array();
    bool *materials_used = ALLOCATE(&asset->arena, bool, asset->material_count);
    uint64_t triangles = 0;
    for (uint32_t i = 0; i < asset->node_count; i++) {
        const Node *node = &asset->nodes[i];
        const float *position = pose->world[i][3];
        triangles += node_triangles(asset, node);
        if (node_triangles(asset, node))
            json_array_append_new(objects, describe_object(asset, node, materials_used));
        if (node->in_scene && node->lens != NONE)
            json_array_append_new(cameras,
                                  describe_camera(node, &asset->lenses[node->lens], position));
        if (node_is_shown(node) && node->light != NONE)
            json_array_append_new(lights,
                                  describe_light(node, &asset->lights[node->light], position));
    }
    for (uint32_t i = 0; i < asset->material_count; i++)
        if (materials_used[i])
            json_array_append_new(materials, describe_material(asset, &asset->materials[i]));
    for (uint32_t i = 0; i < asset->clip_count; i++)
        json_array_append_new(clips, json_pack("{ss so}", "name", asset->clips[i].name, "seconds",
                                               number(asset->clips[i].duration)));
    return json_pack("{sI s[ooo] s[ooo] so so so so so so}", "triangles", (json_int_t)triangles,
                     "min", number(-furthest[1]), number(-furthest[3]), number(-furthest[5]), "max",
                     number(furthest[0]), number(furthest[2]), number(furthest[4]), "cameras",
                     cameras, "lights", lights, "materials", materials, "objects", objects, "clips",
                     clips, "expressions", describe_expressions(asset->avatar));
}

static const char *text_of(Arena *arena, const json_t *value)
{
    if (json_is_string(value))
        return printable_text(arena, json_string_value(value));
    if (!json_is_array(value))
        return arena_print(arena, json_is_integer(value) ? "%.0f" : "%.4g",
                           json_number_value(value));
    const char *list = NULL;
    for (size_t i = 0; i < json_array_size(value); i++) {
        const json_t *item = json_array_get(value, i);
        list = list ? arena_print(arena, "%s,%s%s", list, json_is_string(item) ? " " : "",
                                  text_of(arena, item))
                    : text_of(arena, item);
    }
    return list ? list : "";
}

static void print_entry(size_t index, json_t *entry)
{
    Arena arena = {0};
    const char *key, *separator = ":";
    const json_t *value;
    printf("  %3zu  %s", index, text_of(&arena, json_object_get(entry, "name")));
    json_object_foreach (entry, key, value) {
        const char *text = text_of(&arena, value);
        if (strcmp(key, "name") == 0 || !*text)
            continue;
        printf("%s %s %s", separator, key, text);
        separator = ";";
    }
    putchar('\n');
    arena_release(&arena);
}

static void print_description(Arena *arena, const json_t *description)
{
    static const char *const sections[][2] = {
        {"cameras", "Cameras"}, {"lights", "Lights"}, {"materials", "Materials"},
        {"objects", "Objects"}, {"clips", "Clips"},   {"expressions", "Expressions"}};
    printf("Triangles: %s\nBounds: %s to %s\n",
           text_of(arena, json_object_get(description, "triangles")),
           text_of(arena, json_object_get(description, "min")),
           text_of(arena, json_object_get(description, "max")));
    for (size_t s = 0; s < COUNT_OF(sections); s++) {
        const json_t *entries = json_object_get(description, sections[s][0]);
        printf("%s: %zu\n", sections[s][1], json_array_size(entries));
        for (size_t i = 0; i < json_array_size(entries); i++)
            print_entry(i, json_array_get(entries, i));
    }
}

static bool run(Arguments *arguments)
{
    Asset asset;
    Pose pose = {0};
    Playback rest = {0};
    Reach reach = AXIS_REACH;
    bool ok = asset_load(&asset, arguments->operands[0]) && pose_init(&pose, &asset, &rest) &&
              measure_reach(&asset, &rest, &reach);
    if (ok) {
        pose_evaluate(&pose, &asset, &rest, 0);
        json_t *description = describe_asset(&asset, &pose, reach.furthest);
        if (flag_value(arguments, "--json"))
            print_json(description);
        else
            print_description(&arguments->arena, description);
        json_decref(description);
    }
    arena_release(&pose.arena);
    asset_release(&asset);
    return ok;
}

const Command info_command = {
    .name = "info",
    .usage = "SCENE [--json]",
    .summary = "List a scene's cameras, lights, materials, objects, clips and expressions.",
    .examples = "  inkray info knight.glb\n",
    .flags = flags,
    .flag_count = COUNT_OF(flags),
    .least_operands = 1,
    .most_operands = 1,
    .run = run};
