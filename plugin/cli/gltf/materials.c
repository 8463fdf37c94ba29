#include "gltf/document.h"

enum { GL_NEAREST = 9728, GL_CLAMP_TO_EDGE = 33071, GL_MIRRORED_REPEAT = 33648 };
enum { CHANNEL_GREEN = 1, CHANNEL_BLUE = 2 };

static InkWrap readWrap(const json_t *sampler, const char *key)
{
    uint64_t wrap = fieldCount(sampler, key, 0);
    if (wrap == GL_CLAMP_TO_EDGE)
        return INK_WRAP_CLAMP;
    return wrap == GL_MIRRORED_REPEAT ? INK_WRAP_MIRROR : INK_WRAP_REPEAT;
}

/* KHR_texture_transform, with v turned over on the way in and on the way out. */
static void readTransform(const json_t *transform, float *out)
{
    float offset[2] = {0, 0}, scale[2] = {1, 1};
    fieldNumbers(transform, "offset", offset, 2);
    fieldNumbers(transform, "scale", scale, 2);
    float angle = (float)fieldNumber(transform, "rotation", 0);
    out[0] = cosf(angle) * scale[0];
    out[1] = -sinf(angle) * scale[1];
    out[2] = offset[0] - out[1];
    out[3] = sinf(angle) * scale[0];
    out[4] = cosf(angle) * scale[1];
    out[5] = 1 - out[4] - offset[1];
}

static void readMap(const Gltf *gltf, const json_t *use, const char *key, uint32_t channel,
                    Item *material)
{
    const json_t *texture = elementOf(gltf, "textures", fieldIndex(gltf, use, "index", "textures"));
    if (!texture)
        return;
    int image = fieldIndex(gltf, texture, "source", "images");
    if (image == NONE)
        image = fieldIndex(gltf, extensionData(texture, "EXT_texture_webp"), "source", "images");
    const json_t *transform = extensionData(use, "KHR_texture_transform");
    uint64_t uv_set = fieldCount(transform, "texCoord", fieldCount(use, "texCoord", 0));
    if (image == NONE || uv_set >= INK_MAX_UV_SETS) {
        warn("The %s of '%s' is ignored, as it has %s", key, material->name,
             image == NONE ? "no image in a known format" : "too high a UV set");
        return;
    }
    const json_t *sampler =
        elementOf(gltf, "samplers", fieldIndex(gltf, texture, "sampler", "samplers"));
    Map *map = itemAddMap(material, key, image);
    map->desc.uv_set = (uint32_t)uv_set;
    map->desc.channel = channel;
    map->desc.wrap_u = readWrap(sampler, "wrapS");
    map->desc.wrap_v = readWrap(sampler, "wrapT");
    if (fieldCount(sampler, "magFilter", 0) == GL_NEAREST)
        map->desc.filter = INK_FILTER_NEAREST;
    readTransform(transform, map->transform);
}

static void readMetallicRoughness(const Gltf *gltf, const json_t *source, Item *material)
{
    float color[4] = {1, 1, 1, 1};
    fieldNumbers(source, "baseColorFactor", color, 4);
    itemSetColor(material, "surface.color", color);
    itemSetNumber(material, "surface.alpha", color[3]);
    itemSetNumber(material, "pbr.metallic", (float)fieldNumber(source, "metallicFactor", 1));
    itemSetNumber(material, "pbr.roughness", (float)fieldNumber(source, "roughnessFactor", 1));
    readMap(gltf, json_object_get(source, "baseColorTexture"), "surface.color_map", 0, material);
    const json_t *packed = json_object_get(source, "metallicRoughnessTexture");
    readMap(gltf, packed, "pbr.metallic_map", CHANNEL_BLUE, material);
    readMap(gltf, packed, "pbr.roughness_map", CHANNEL_GREEN, material);
}

static void readSpecularGlossiness(const Gltf *gltf, const json_t *source, Item *material)
{
    const float dielectric = 0.04f;
    float diffuse[4] = {1, 1, 1, 1}, specular[3] = {1, 1, 1};
    fieldNumbers(source, "diffuseFactor", diffuse, 4);
    fieldNumbers(source, "specularFactor", specular, 3);
    /* This workflow paints a metal black, and keeps its colour in the specular. */
    bool metal = glm_vec3_max(diffuse) < dielectric && glm_vec3_max(specular) > 10 * dielectric;
    itemSetColor(material, "surface.color", metal ? specular : diffuse);
    itemSetNumber(material, "surface.alpha", diffuse[3]);
    itemSetNumber(material, "pbr.metallic", metal ? 1 : 0);
    itemSetNumber(material, "pbr.roughness", 1 - (float)fieldNumber(source, "glossinessFactor", 1));
    const json_t *packed = json_object_get(source, "specularGlossinessTexture");
    readMap(gltf, metal ? packed : json_object_get(source, "diffuseTexture"), "surface.color_map",
            0, material);
    if (packed)
        warn("The specular-glossiness map of '%s' does not vary its highlight", material->name);
}

static void readEmission(const Gltf *gltf, const json_t *source, Item *material)
{
    float color[3] = {0, 0, 0};
    fieldNumbers(source, "emissiveFactor", color, 3);
    if (glm_vec3_max(color) <= 0)
        return;
    const json_t *boost = extensionData(source, "KHR_materials_emissive_strength");
    itemSetColor(material, "surface.emission", color);
    itemSetNumber(material, "surface.emission_strength",
                  (float)fieldNumber(boost, "emissiveStrength", 1));
    readMap(gltf, json_object_get(source, "emissiveTexture"), "surface.emission_map", 0, material);
}

static void readGlass(const json_t *source, Item *material)
{
    const json_t *glass = extensionData(source, "KHR_materials_transmission");
    const json_t *volume = extensionData(source, "KHR_materials_volume");
    float transmission = (float)fieldNumber(glass, "transmissionFactor", 0);
    if (transmission <= 0)
        return;
    double ior = fieldNumber(extensionData(source, "KHR_materials_ior"), "ior", 1.5);
    itemSetNumber(material, "surface.refract", transmission);
    itemSetNumber(material, "surface.ior",
                  fieldNumber(volume, "thicknessFactor", 0) > 0 && ior >= 1 ? (float)ior : 1);
    if (json_object_get(glass, "transmissionTexture"))
        warn("The transmission map of '%s' is ignored, so all of it is glass", material->name);
    if (json_object_get(volume, "attenuationColor"))
        warn("The volume colour of '%s' is ignored", material->name);
}

/* MToon declares itself unlit only for viewers that cannot shade it. */
static bool isMToon(const Gltf *gltf, const json_t *source, size_t index)
{
    const json_t *properties =
        json_object_get(extensionData(gltf->root, "VRM"), "materialProperties");
    const char *shader = fieldText(json_array_get(properties, index), "shader", "");
    return extensionData(source, "VRMC_materials_mtoon") || sameLetters(shader, "VRM/MToon");
}

static void readMaterial(const Gltf *gltf, const json_t *source, size_t index, Item *material)
{
    static const char *const modes[] = {"OPAQUE", "MASK", "BLEND", NULL};
    static const char *const our_modes[] = {"opaque", "cutout", "blend"};

    const json_t *glossy = extensionData(source, "KHR_materials_pbrSpecularGlossiness");
    if (glossy)
        readSpecularGlossiness(gltf, glossy, material);
    else
        readMetallicRoughness(gltf, json_object_get(source, "pbrMetallicRoughness"), material);
    itemSetText(material, "surface.alpha_mode", our_modes[fieldChoice(source, "alphaMode", modes)]);
    itemSetNumber(material, "surface.alpha_cutoff", (float)fieldNumber(source, "alphaCutoff", 0.5));
    itemSetNumber(material, "surface.two_sided",
                  json_is_true(json_object_get(source, "doubleSided")));
    if (extensionData(source, "KHR_materials_unlit") && !isMToon(gltf, source, index)) {
        itemSetText(material, "surface.unlit", "true");
        return;
    }
    const json_t *normals = json_object_get(source, "normalTexture");
    readMap(gltf, normals, "surface.normal_map", 0, material);
    if (normals)
        itemSetNumber(material, "surface.normal_strength", (float)fieldNumber(normals, "scale", 1));
    readEmission(gltf, source, material);
    readGlass(source, material);
    if (json_object_get(source, "occlusionTexture"))
        warn("Occlusion maps are ignored");
}

bool gltfReadMaterials(Gltf *gltf)
{
    Model *model = gltf->model;
    const json_t *materials = fieldArray(gltf->root, "materials");
    /* One more, for the primitives that name none. */
    size_t count = json_array_size(materials) + 1;
    model->materials = CLAIM(&model->arena, Item, count);
    if (failed())
        return false;
    model->material_count = (uint32_t)count;
    for (size_t i = 0; i < count; i++) {
        const json_t *source = json_array_get(materials, i);
        model->materials[i].name = source ? nameOf(gltf, source, "material", i) : "default";
        readMaterial(gltf, source, i, &model->materials[i]);
        if (failed())
            return failWithin("in '%s'", model->materials[i].name);
    }
    return true;
}
