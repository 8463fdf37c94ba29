/* A VRM's head and expressions. Exporters leave stale indices in expressions, so those are no
 * reason to refuse a file: they are counted, for whoever asks for that expression. */
#include "asset/avatar.h"
#include "base/report.h"
#include "gltf/document.h"

#include <string.h>

static const struct {
    const char *name, *old_name;
    Feature feature;
} presets[] = {{"happy", "joy", FEATURE_COUNT},
               {"angry", "angry", FEATURE_COUNT},
               {"sad", "sorrow", FEATURE_COUNT},
               {"relaxed", "fun", FEATURE_COUNT},
               {"surprised", "surprised", FEATURE_COUNT},
               {"neutral", "neutral", FEATURE_COUNT},
               {"aa", "a", MOUTH},
               {"ih", "i", MOUTH},
               {"ou", "u", MOUTH},
               {"ee", "e", MOUTH},
               {"oh", "o", MOUTH},
               {"blink", "blink", BLINK},
               {"blinkLeft", "blink_l", BLINK},
               {"blinkRight", "blink_r", BLINK},
               {"lookUp", "lookup", GAZE},
               {"lookDown", "lookdown", GAZE},
               {"lookLeft", "lookleft", GAZE},
               {"lookRight", "lookright", GAZE}};

static const struct {
    const char *type, *property, *key;
} colors[] = {{"color", "_Color", "surface.color"},
              {"emissionColor", "_EmissionColor", "surface.emission"},
              {"shadeColor", "_ShadeColor", "mtoon.shade_color"},
              {"matcapColor", "_MatcapColor", "matcap.color"},
              {"rimColor", "_RimColor", "mtoon.rim_color"},
              {"outlineColor", "_OutlineColor", "mtoon.outline_color"}};

static int index_below(const json_t *object, const char *key, uint32_t count)
{
    const json_t *value = json_object_get(object, key);
    const double index = json_number_value(value);
    return json_is_number(value) && index >= 0 && index < count ? (int)index : NONE;
}

static const char *text_in(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

/* Those that the list lacks stay as they are. */
static void numbers_in(const json_t *object, const char *key, float *numbers, size_t count)
{
    const json_t *list = json_object_get(object, key);
    for (size_t i = 0; i < count && i < json_array_size(list); i++)
        numbers[i] = (float)fmax(fmin(json_number_value(json_array_get(list, i)), 1e9), -1e9);
}

static void add_bind(Expression *expression, Bind bind, bool is_sound)
{
    if (is_sound && bind.owner != NONE)
        expression->binds[expression->bind_count++] = bind;
    else
        expression->broken_count++;
}

static void add_morph(const Asset *asset, const json_t *source, int node, double whole,
                      Expression *expression)
{
    const int mesh = node == NONE ? NONE : asset->nodes[node].mesh;
    const int target =
        index_below(source, "index", mesh == NONE ? 0 : asset->meshes[mesh].target_count);
    const double weight = json_number_value(json_object_get(source, "weight")) / whole;
    add_bind(expression,
             (Bind){BIND_MORPH, node, (uint32_t)target,
                    .values = {(float)fmax(fmin(weight, 100), -100)}},
             target != NONE);
}

static Expression *add_expression(Asset *asset, const json_t *source, const char *name,
                                  const char *preset, size_t most_binds)
{
    Expression *expression = &asset->avatar->expressions[asset->avatar->expression_count++];
    *expression = (Expression){.name = arena_print(&asset->arena, "%s", *name ? name : preset),
                               .feature = FEATURE_COUNT,
                               .is_binary = json_is_true(json_object_get(source, "isBinary")),
                               .binds = CLAIM(&asset->arena, Bind, most_binds)};
    for (size_t i = 0; i < COUNT_OF(presets); i++) {
        if (!same_letters(preset, presets[i].name) && !same_letters(preset, presets[i].old_name))
            continue;
        expression->preset = presets[i].name;
        expression->old_preset = presets[i].old_name;
        expression->feature = presets[i].feature;
    }
    return failed() ? NULL : expression;
}

static bool read_expression(Asset *asset, const json_t *source, const char *name, bool is_preset)
{
    static const char *const overrides[] = {"overrideMouth", "overrideBlink", "overrideLookAt"};
    const json_t *morphs = json_object_get(source, "morphTargetBinds"), *bind;
    const json_t *tints = json_object_get(source, "materialColorBinds");
    const json_t *places = json_object_get(source, "textureTransformBinds");
    Expression *expression =
        add_expression(asset, source, name, is_preset ? name : "",
                       json_array_size(morphs) + json_array_size(tints) + json_array_size(places));
    if (!expression)
        return false;
    for (Feature feature = 0; feature < FEATURE_COUNT; feature++) {
        const char *way = text_in(source, overrides[feature]);
        expression->overrides[feature] = strcmp(way, "block") == 0   ? OVERRIDE_BLOCK
                                         : strcmp(way, "blend") == 0 ? OVERRIDE_BLEND
                                                                     : OVERRIDE_NONE;
    }
    size_t i;
    json_array_foreach (morphs, i, bind)
        add_morph(asset, bind, index_below(bind, "node", asset->node_count), 1, expression);
    json_array_foreach (tints, i, bind) {
        Bind tint = {BIND_COLOR, index_below(bind, "material", asset->material_count),
                     .values = {0, 0, 0, 1}};
        numbers_in(bind, "targetValue", tint.values, 4);
        for (size_t c = 0; c < COUNT_OF(colors); c++)
            tint.key = strcmp(colors[c].type, text_in(bind, "type")) ? tint.key : colors[c].key;
        add_bind(expression, tint, tint.key);
    }
    json_array_foreach (places, i, bind) {
        Bind place = {BIND_UV, index_below(bind, "material", asset->material_count),
                      .values = {1, 1, 0, 0}};
        numbers_in(bind, "scale", place.values, 2);
        numbers_in(bind, "offset", place.values + 2, 2);
        place.values[3] = 1 - place.values[1] - place.values[3];
        add_bind(expression, place, true);
    }
    return true;
}

static bool read_avatar(Asset *asset, const json_t *vrm)
{
    const json_t *bones = json_object_get(json_object_get(vrm, "humanoid"), "humanBones");
    asset->avatar->head = index_below(json_object_get(bones, "head"), "node", asset->node_count);
    json_t *groups[] = {json_object_get(json_object_get(vrm, "expressions"), "preset"),
                        json_object_get(json_object_get(vrm, "expressions"), "custom")};
    asset->avatar->expressions =
        CLAIM(&asset->arena, Expression, json_object_size(groups[0]) + json_object_size(groups[1]));
    const char *name;
    const json_t *source;
    for (int i = 0; i < 2 && !failed(); i++)
        json_object_foreach (groups[i], name, source)
            if (!read_expression(asset, source, name, i == 0))
                return false;
    return !failed();
}

/* 0.x names a material, and a property of Unity's shader. */
static void add_old_material_bind(const Asset *asset, const json_t *source, Expression *expression)
{
    Bind bind = {BIND_COLOR, NONE, .values = {0, 0, 0, 1}};
    for (uint32_t i = asset->material_count; i-- > 0;)
        if (strcmp(asset->materials[i].name, text_in(source, "materialName")) == 0)
            bind.owner = (int)i;
    numbers_in(source, "targetValue", bind.values, 4);
    const char *property = text_in(source, "propertyName");
    const bool moves_u = strcmp(property, "_MainTex_ST_S") == 0;
    const bool moves_v = strcmp(property, "_MainTex_ST_T") == 0;
    if (moves_u || moves_v || strcmp(property, "_MainTex_ST") == 0) {
        bind.kind = BIND_UV;
        if (moves_u || moves_v)
            bind.values[moves_u] = bind.values[2 + moves_u] = NAN;
    }
    for (size_t c = 0; c < COUNT_OF(colors); c++)
        bind.key = strcmp(colors[c].property, property) ? bind.key : colors[c].key;
    if (bind.key && strcmp(property, "_EmissionColor") != 0)
        vrm_decode_color(bind.values);
    /* The shader places every map by the main one, whatever is asked of the others. */
    if (bind.kind == BIND_UV || !strstr(property, "_ST"))
        add_bind(expression, bind, bind.key || bind.kind == BIND_UV);
}

static bool read_old_expression(Asset *asset, const json_t *source)
{
    const json_t *morphs = json_object_get(source, "binds"), *bind;
    const json_t *values = json_object_get(source, "materialValues");
    /* A bind names a mesh, which any number of nodes may have. */
    size_t i, most = json_array_size(values);
    json_array_foreach (morphs, i, bind)
        for (uint32_t n = 0; n < asset->node_count; n++)
            most += asset->nodes[n].mesh != NONE &&
                    asset->nodes[n].mesh == index_below(bind, "mesh", asset->mesh_count);
    Expression *expression =
        add_expression(asset, source, text_in(source, "name"), text_in(source, "presetName"), most);
    if (!expression)
        return false;
    json_array_foreach (morphs, i, bind) {
        const int mesh = index_below(bind, "mesh", asset->mesh_count);
        expression->broken_count += mesh == NONE;
        for (uint32_t n = 0; n < asset->node_count && mesh != NONE; n++)
            if (asset->nodes[n].mesh == mesh)
                add_morph(asset, bind, (int)n, 100, expression);
    }
    json_array_foreach (values, i, bind)
        add_old_material_bind(asset, bind, expression);
    return true;
}

static bool read_old_avatar(Asset *asset, const json_t *vrm)
{
    const json_t *bones = json_object_get(json_object_get(vrm, "humanoid"), "humanBones"), *source;
    const json_t *groups =
        json_object_get(json_object_get(vrm, "blendShapeMaster"), "blendShapeGroups");
    size_t i;
    json_array_foreach (bones, i, source)
        if (strcmp(text_in(source, "bone"), "head") == 0)
            asset->avatar->head = index_below(source, "node", asset->node_count);
    if (asset->clip_count &&
        json_array_size(json_object_get(json_object_get(vrm, "secondaryAnimation"), "boneGroups")))
        warn("The VRM's spring bones are ignored, so they move only as its clips move them");
    asset->avatar->expressions = CLAIM(&asset->arena, Expression, json_array_size(groups));
    json_array_foreach (groups, i, source)
        if (failed() || !read_old_expression(asset, source))
            return false;
    return !failed();
}

bool vrm_read_avatar(Gltf *gltf)
{
    const json_t *vrm = extension_data(gltf->root, "VRMC_vrm");
    const json_t *old_vrm = extension_data(gltf->root, "VRM");
    Asset *asset = gltf->asset;
    if (!vrm && !old_vrm)
        return true;
    asset->avatar = ALLOCATE(&asset->arena, Avatar, 1);
    asset->avatar->head = NONE;
    if (vrm)
        return read_avatar(asset, vrm);
    asset->root[0][0] = asset->root[2][2] = -1; /* 0.x faces -Z, and glTF +Z */
    return read_old_avatar(asset, old_vrm);
}
