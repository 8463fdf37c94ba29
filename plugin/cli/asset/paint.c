#include "asset/paint.h"

Paint plain_paint(float grey)
{
    Paint paint = {.color = {grey, grey, grey},
                   .emission_strength = 1,
                   .opacity = 1,
                   .metallic = NAN,
                   .roughness = NAN,
                   .normal_strength = NAN};
    for (int role = 0; role < ROLE_COUNT; role++)
        paint.maps[role] = plain_map(NULL, NONE);
    return paint;
}

/* Returns whether there is an image to be seen. A missing one is added for its warning. */
static bool add_map(const Asset *asset, Map map, const char *key, Item *material)
{
    if (map.image == NONE)
        return false;
    map.key = key;
    *item_add_map(material, key, map.image) = map;
    return !asset->images[map.image].problem;
}

static void add_number(const Asset *asset, Map map, float number, const char *key, Item *material)
{
    if (add_map(asset, map, map.key, material))
        number = 1;
    if (!isnan(number))
        item_set_number(material, key, number);
}

static void add_opacity(const Asset *asset, const Paint *paint, Item *material)
{
    Map map = paint->maps[ROLE_OPACITY];
    map.prefers_alpha = true;
    /* The colour's image means its alpha, which is the default. */
    if (map.image != paint->maps[ROLE_COLOR].image)
        add_map(asset, map, "surface.alpha_map", material);
    if (map.image != NONE || paint->opacity < 1) {
        item_set_text(material, "surface.alpha_mode", "blend");
        item_set_number(material, "surface.alpha", paint->opacity);
    }
}

static Map roughness_map(Asset *asset, const Paint *paint)
{
    Map map = paint->maps[ROLE_ROUGHNESS];
    if (map.image == NONE && paint->maps[ROLE_GLOSSINESS].image != NONE) {
        map = paint->maps[ROLE_GLOSSINESS];
        map.image = asset_add_recipe(asset, (Recipe){RECIPE_INVERSE, {map.image, NONE}});
    }
    map.key = "pbr.roughness_map";
    return map;
}

void paint_material(Asset *asset, const Paint *paint, Item *material)
{
    /* Exporters often leave a colour black behind its texture. */
    const vec3 white = GLM_VEC3_ONE_INIT;
    bool mapped = add_map(asset, paint->maps[ROLE_COLOR], "surface.color_map", material);
    item_set_color(material, "surface.color", mapped ? white : paint->color);
    mapped = add_map(asset, paint->maps[ROLE_EMISSION], "surface.emission_map", material);
    if (mapped || paint->maps[ROLE_EMISSION].image == NONE) /* or all of it would glow */
        item_set_color(material, "surface.emission", mapped ? white : paint->emission);
    if (paint->emission_strength != 1)
        item_set_number(material, "surface.emission_strength", paint->emission_strength);
    if (add_map(asset, paint->maps[ROLE_NORMAL], "surface.normal_map", material) &&
        !isnan(paint->normal_strength))
        item_set_number(material, "surface.normal_strength", paint->normal_strength);
    add_opacity(asset, paint, material);
    Map metallic = paint->maps[ROLE_METALLIC];
    metallic.key = "pbr.metallic_map";
    add_number(asset, metallic, paint->metallic, "pbr.metallic", material);
    add_number(asset, roughness_map(asset, paint), paint->roughness, "pbr.roughness", material);
    add_map(asset, paint->maps[ROLE_OCCLUSION], "pbr.occlusion_map", material);
}

int image_for_reference(Asset *asset, json_t *known, const char *folder, const char *reference)
{
    const json_t *number = json_object_get(known, reference);
    if (number)
        return (int)json_integer_value(number);
    int image = asset_add_image(asset, referenced_image(&asset->arena, folder, reference));
    json_object_set_new_nocheck(known, reference, json_integer(image));
    return image;
}
