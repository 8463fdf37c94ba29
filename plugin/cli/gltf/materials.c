#include "base/report.h"
#include "gltf/document.h"

enum { GL_NEAREST = 9728, GL_CLAMP_TO_EDGE = 33071, GL_MIRRORED_REPEAT = 33648 };
enum { CHANNEL_GREEN = 1, CHANNEL_BLUE = 2 };

static InkWrap read_wrap(const json_t *sampler, const char *key)
{
    uint64_t wrap = field_count(sampler, key, 0);
    if (wrap == GL_CLAMP_TO_EDGE)
        return INK_WRAP_CLAMP;
    return wrap == GL_MIRRORED_REPEAT ? INK_WRAP_MIRROR : INK_WRAP_REPEAT;
}

/* KHR_texture_transform, with v turned over on the way in and on the way out. */
static void read_transform(const json_t *transform, float *out)
{
    float offset[2] = {0, 0}, scale[2] = {1, 1};
    field_numbers(transform, "offset", offset, 2);
    field_numbers(transform, "scale", scale, 2);
    float angle = (float)field_number(transform, "rotation", 0);
    out[0] = cosf(angle) * scale[0];
    out[1] = -sinf(angle) * scale[1];
    out[2] = offset[0] - out[1];
    out[3] = sinf(angle) * scale[0];
    out[4] = cosf(angle) * scale[1];
    out[5] = 1 - out[4] - offset[1];
}

static int image_of(const Gltf *gltf, const json_t *texture)
{
    static const char *const formats[] = {"EXT_texture_webp", "EXT_texture_avif",
                                          "MSFT_texture_dds", "KHR_texture_basisu"};
    int image = field_index(gltf, texture, "source", "images");
    for (size_t i = 0; i < COUNT_OF(formats) && image == NONE; i++)
        image = field_index(gltf, extension_data(texture, formats[i]), "source", "images");
    return image;
}

void gltf_read_map(const Gltf *gltf, const json_t *use, const char *key, uint32_t channel,
                   Item *material)
{
    const json_t *texture =
        element_of(gltf, "textures", field_index(gltf, use, "index", "textures"));
    if (!texture)
        return;
    int image = image_of(gltf, texture);
    const json_t *transform = extension_data(use, "KHR_texture_transform");
    uint64_t uv_set = field_count(transform, "texCoord", field_count(use, "texCoord", 0));
    if (image == NONE || uv_set >= INK_MAX_UV_SETS) {
        warn("The %s of '%s' is ignored, as it has %s", key, material->name,
             image == NONE ? "no image in a known format" : "too high a UV set");
        return;
    }
    const json_t *sampler =
        element_of(gltf, "samplers", field_index(gltf, texture, "sampler", "samplers"));
    Map *map = item_add_map(material, key, image);
    map->desc.uv_set = (uint32_t)uv_set;
    map->desc.channel = channel;
    map->desc.wrap_u = read_wrap(sampler, "wrapS");
    map->desc.wrap_v = read_wrap(sampler, "wrapT");
    if (field_count(sampler, "magFilter", 0) == GL_NEAREST)
        map->desc.filter = INK_FILTER_NEAREST;
    read_transform(transform, map->transform);
}

/* Cloth is often painted nearly black, with its colour in the sheen. */
static void add_sheen(const json_t *sheen, const char *name, float *color)
{
    const float share_seen = 0.5f;
    float tint[3] = {0, 0, 0};
    field_numbers(sheen, "sheenColorFactor", tint, 3);
    if (glm_vec3_max(tint) <= 0)
        return;
    warn("The sheen of '%s' only tints its base colour", name);
    for (int c = 0; c < 3; c++)
        color[c] += share_seen * tint[c] * fmaxf(1 - color[c], 0);
}

static void read_metallic_roughness(const Gltf *gltf, const json_t *owner, Item *material)
{
    const json_t *source = json_object_get(owner, "pbrMetallicRoughness");
    float color[4] = {1, 1, 1, 1};
    field_numbers(source, "baseColorFactor", color, 4);
    add_sheen(extension_data(owner, "KHR_materials_sheen"), material->name, color);
    item_set_color(material, "surface.color", color);
    item_set_number(material, "surface.alpha", color[3]);
    item_set_number(material, "pbr.metallic", (float)field_number(source, "metallicFactor", 1));
    item_set_number(material, "pbr.roughness", (float)field_number(source, "roughnessFactor", 1));
    gltf_read_map(gltf, json_object_get(source, "baseColorTexture"), "surface.color_map", 0,
                  material);
    const json_t *packed = json_object_get(source, "metallicRoughnessTexture");
    gltf_read_map(gltf, packed, "pbr.metallic_map", CHANNEL_BLUE, material);
    gltf_read_map(gltf, packed, "pbr.roughness_map", CHANNEL_GREEN, material);
}

static bool lie_alike(const Map *a, const Map *b)
{
    bool alike = a->desc.uv_set == b->desc.uv_set;
    for (size_t i = 0; i < COUNT_OF(a->transform); i++)
        alike &= a->transform[i] == b->transform[i];
    return alike;
}

static void add_cooked_map(Map map, const char *key, int image, uint32_t channel, Item *material)
{
    map.key = key;
    map.image = image;
    map.desc.channel = channel;
    *item_add_map(material, key, image) = map;
}

static void cook_glossy_maps(Asset *asset, Recipe recipe, Map place, Item *material)
{
    recipe.kind = RECIPE_GLOSSY_COLOR;
    add_cooked_map(place, "surface.color_map", asset_add_recipe(asset, recipe), 0, material);
    recipe.kind = RECIPE_GLOSSY_SURFACE;
    int surface = asset_add_recipe(asset, recipe);
    add_cooked_map(place, "pbr.metallic_map", surface, CHANNEL_BLUE, material);
    add_cooked_map(place, "pbr.roughness_map", surface, CHANNEL_GREEN, material);
    item_set_color(material, "surface.color", GLM_VEC3_ONE);
    item_set_number(material, "pbr.metallic", 1);
    item_set_number(material, "pbr.roughness", 1);
}

/* This workflow paints a metal black, and keeps its colour in the specular. */
static void read_specular_glossiness(const Gltf *gltf, const json_t *source, Item *material)
{
    Recipe recipe = {.sources = {NONE, NONE}, .factors = {{1, 1, 1, 1}, {1, 1, 1, 1}}};
    field_numbers(source, "diffuseFactor", recipe.factors[0], 4);
    field_numbers(source, "specularFactor", recipe.factors[1], 3);
    recipe.factors[1][3] = (float)field_number(source, "glossinessFactor", 1);
    Item diffuse = {.name = material->name}, glossy = diffuse;
    gltf_read_map(gltf, json_object_get(source, "diffuseTexture"), "surface.color_map", 0,
                  &diffuse);
    gltf_read_map(gltf, json_object_get(source, "specularGlossinessTexture"), "specular map", 0,
                  &glossy);
    recipe.sources[0] = diffuse.map_count ? diffuse.maps->image : NONE;
    recipe.sources[1] = glossy.map_count ? glossy.maps->image : NONE;
    const Image *specular = glossy.map_count ? &gltf->asset->images[glossy.maps->image] : NULL;
    if (specular && (specular->path || specular->embedded.data) &&
        (!diffuse.map_count || lie_alike(diffuse.maps, glossy.maps))) {
        cook_glossy_maps(gltf->asset, recipe, *glossy.maps, material);
        return;
    }
    if (specular)
        warn("The specular-glossiness map of '%s' is ignored, as %s", material->name,
             specular->path || specular->embedded.data ? "its UVs are not the diffuse map's"
                                                       : specular->problem);
    /* Exporters leave the specular white on painted things, which would then be bare chrome. */
    const float dielectric = 0.04f;
    bool metal = glm_vec3_max(recipe.factors[0]) < dielectric &&
                 glm_vec3_max(recipe.factors[1]) > 10 * dielectric;
    item_set_color(material, "surface.color", recipe.factors[metal]);
    item_set_number(material, "surface.alpha", recipe.factors[0][3]);
    item_set_number(material, "pbr.metallic", metal);
    item_set_number(material, "pbr.roughness", 1 - recipe.factors[1][3]);
    if (diffuse.map_count && !metal)
        add_cooked_map(*diffuse.maps, "surface.color_map", diffuse.maps->image, 0, material);
}

static void read_emission(const Gltf *gltf, const json_t *source, Item *material)
{
    float color[3] = {0, 0, 0};
    field_numbers(source, "emissiveFactor", color, 3);
    if (glm_vec3_max(color) <= 0)
        return;
    const json_t *boost = extension_data(source, "KHR_materials_emissive_strength");
    item_set_color(material, "surface.emission", color);
    item_set_number(material, "surface.emission_strength",
                    (float)field_number(boost, "emissiveStrength", 1));
    gltf_read_map(gltf, json_object_get(source, "emissiveTexture"), "surface.emission_map", 0,
                  material);
}

static void read_glass(const json_t *source, Item *material)
{
    const json_t *glass = extension_data(source, "KHR_materials_transmission");
    const json_t *volume = extension_data(source, "KHR_materials_volume");
    float transmission = (float)field_number(glass, "transmissionFactor", 0);
    if (transmission <= 0)
        return;
    double ior = field_number(extension_data(source, "KHR_materials_ior"), "ior", 1.5);
    item_set_number(material, "surface.refract", transmission);
    item_set_number(material, "surface.ior",
                    field_number(volume, "thicknessFactor", 0) > 0 && ior >= 1 ? (float)ior : 1);
    if (json_object_get(glass, "transmissionTexture"))
        warn("The transmission map of '%s' is ignored, so all of it is glass", material->name);
    if (json_object_get(volume, "attenuationColor"))
        warn("The volume colour of '%s' is ignored", material->name);
}

/* MToon declares itself unlit only for viewers that cannot shade it. */
static bool is_m_toon(const Gltf *gltf, const json_t *source, size_t index)
{
    const json_t *properties =
        json_object_get(extension_data(gltf->root, "VRM"), "materialProperties");
    const char *shader = field_text(json_array_get(properties, index), "shader", "");
    return extension_data(source, "VRMC_materials_mtoon") || same_letters(shader, "VRM/MToon");
}

static void read_material(const Gltf *gltf, const json_t *source, size_t index, Item *material)
{
    static const char *const modes[] = {"OPAQUE", "MASK", "BLEND", NULL};
    static const char *const our_modes[] = {"opaque", "cutout", "blend"};

    const json_t *glossy = extension_data(source, "KHR_materials_pbrSpecularGlossiness");
    if (glossy)
        read_specular_glossiness(gltf, glossy, material);
    else
        read_metallic_roughness(gltf, source, material);
    item_set_text(material, "surface.alpha_mode",
                  our_modes[field_choice(source, "alphaMode", modes)]);
    item_set_number(material, "surface.alpha_cutoff",
                    (float)field_number(source, "alphaCutoff", 0.5));
    item_set_number(material, "surface.two_sided",
                    json_is_true(json_object_get(source, "doubleSided")));
    if (extension_data(source, "KHR_materials_unlit") && !is_m_toon(gltf, source, index)) {
        item_set_text(material, "surface.unlit", "true");
        return;
    }
    const json_t *normals = json_object_get(source, "normalTexture");
    gltf_read_map(gltf, normals, "surface.normal_map", 0, material);
    if (normals)
        item_set_number(material, "surface.normal_strength",
                        (float)field_number(normals, "scale", 1));
    read_emission(gltf, source, material);
    read_glass(source, material);
    const json_t *occlusion = json_object_get(source, "occlusionTexture");
    gltf_read_map(gltf, occlusion, "pbr.occlusion_map", 0, material);
    if (occlusion)
        item_set_number(material, "pbr.occlusion_strength",
                        (float)field_number(occlusion, "strength", 1));
}

bool gltf_read_materials(Gltf *gltf)
{
    Asset *asset = gltf->asset;
    const json_t *materials = field_array(gltf->root, "materials");
    /* One more, for the primitives that name none. */
    size_t count = json_array_size(materials) + 1;
    asset->materials = CLAIM(&asset->arena, Item, count);
    if (failed())
        return false;
    asset->material_count = (uint32_t)count;
    for (size_t i = 0; i < count; i++) {
        const json_t *source = json_array_get(materials, i);
        asset->materials[i].name = source ? name_of(gltf, source, "material", i) : "default";
        read_material(gltf, source, i, &asset->materials[i]);
        if (failed())
            return fail_within("in '%s'", asset->materials[i].name);
    }
    return true;
}
