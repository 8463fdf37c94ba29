/* MToon: the extension VRMC_materials_mtoon, and the Unity properties of VRM 0.x. Each is laid over
 * the plain glTF material, which the file keeps for viewers that cannot shade it. */
#include "gltf/document.h"

#include <string.h>

enum { RED, GREEN, BLUE };

typedef struct NumberField {
    const char *name, *key;
    float fallback;
} NumberField;

typedef struct MapField {
    const char *name, *key;
    uint32_t channel;
} MapField;

static void read_numbers(const json_t *source, const NumberField *fields, size_t count,
                         Item *material)
{
    for (size_t i = 0; i < count; i++)
        item_set_number(material, fields[i].key,
                        (float)field_number(source, fields[i].name, fields[i].fallback));
}

static void read_color(const json_t *source, const char *name, const char *key, float fallback,
                       Item *material)
{
    float color[3] = {fallback, fallback, fallback};
    field_numbers(source, name, color, 3);
    item_set_color(material, key, color);
}

static void set_motion(const Gltf *gltf, double u, double v, double degrees, Item *material)
{
    item_set(material, (Setting){"mtoon.scroll", .numbers = {(float)u, (float)v}, .count = 2});
    item_set_number(material, "mtoon.spin", (float)degrees);
    gltf->asset->has_moving_uvs |= u != 0 || v != 0 || degrees != 0;
}

static void mark_as_mtoon(const char *version, Item *material)
{
    item_set_text(material, "mtoon.authored", "true");
    item_set_text(material, "mtoon.version", version);
    item_set_text(material, "mtoon.base_in_shade", "false");
    item_set_text(material, "surface.vertex_color", "false");
    item_set_text(material, "surface.unlit", "false");
}

static const char *const outline_modes[] = {"off", "world", "screen"};

static void read_mtoon(const Gltf *gltf, const json_t *source, Item *material)
{
    static const NumberField numbers[] = {{"shadingShiftFactor", "mtoon.shift", 0},
                                          {"shadingToonyFactor", "mtoon.toony", 0.9f},
                                          {"giEqualizationFactor", "mtoon.equalization", 0.9f},
                                          {"parametricRimFresnelPowerFactor", "mtoon.rim_power", 5},
                                          {"parametricRimLiftFactor", "mtoon.rim_lift", 0},
                                          {"rimLightingMixFactor", "mtoon.rim_mix", 1},
                                          {"outlineWidthFactor", "mtoon.outline_width", 0},
                                          {"outlineLightingMixFactor", "mtoon.outline_mix", 1},
                                          {"renderQueueOffsetNumber", "mtoon.render_order", 0}};
    static const MapField maps[] = {{"shadeMultiplyTexture", "mtoon.shade_map", RED},
                                    {"shadingShiftTexture", "mtoon.shift_map", RED},
                                    {"rimMultiplyTexture", "mtoon.rim_map", RED},
                                    {"rimMultiplyTexture", "matcap.mask", RED},
                                    {"matcapTexture", "matcap.map", RED},
                                    {"outlineWidthMultiplyTexture", "mtoon.outline_map", GREEN},
                                    {"uvAnimationMaskTexture", "mtoon.motion_map", BLUE}};
    static const char *const modes[] = {"none", "worldCoordinates", "screenCoordinates", NULL};
    mark_as_mtoon("vrm1", material);
    read_numbers(source, numbers, COUNT_OF(numbers), material);
    for (size_t i = 0; i < COUNT_OF(maps); i++)
        gltf_read_map(gltf, json_object_get(source, maps[i].name), maps[i].key, maps[i].channel,
                      material);
    /* The specification's text has black for the shade, and its schema white, as UniVRM does. */
    read_color(source, "shadeColorFactor", "mtoon.shade_color", 1, material);
    read_color(source, "matcapFactor", "matcap.color", 1, material);
    read_color(source, "parametricRimColorFactor", "mtoon.rim_color", 0, material);
    read_color(source, "outlineColorFactor", "mtoon.outline_color", 0, material);
    item_set_number(
        material, "mtoon.shift_scale",
        (float)field_number(json_object_get(source, "shadingShiftTexture"), "scale", 1));
    item_set_text(material, "mtoon.outline_mode",
                  outline_modes[field_choice(source, "outlineWidthMode", modes)]);
    item_set_number(material, "mtoon.z_write",
                    json_is_true(json_object_get(source, "transparentWithZWrite")));
    set_motion(gltf, field_number(source, "uvAnimationScrollXSpeedFactor", 0),
               -field_number(source, "uvAnimationScrollYSpeedFactor", 0),
               field_number(source, "uvAnimationRotationSpeedFactor", 0) * 180 / GLM_PI, material);
}

void vrm_decode_color(float *color)
{
    for (int c = 0; c < 3; c++)
        color[c] =
            color[c] <= 0.04045f ? color[c] / 12.92f : powf((color[c] + 0.055f) / 1.055f, 2.4f);
}

static void read_unity_colors(const json_t *vectors, Item *material)
{
    static const struct {
        const char *name, *key;
        float fallback[3];
    } colors[] = {{"_ShadeColor", "mtoon.shade_color", {0.97f, 0.81f, 0.86f}},
                  {"_RimColor", "mtoon.rim_color", {0}},
                  {"_OutlineColor", "mtoon.outline_color", {0}}};
    float color[4];
    for (size_t i = 0; i < COUNT_OF(colors); i++) {
        memcpy(color, colors[i].fallback, sizeof colors[i].fallback);
        field_numbers(vectors, colors[i].name, color, 3);
        vrm_decode_color(color);
        item_set_color(material, colors[i].key, color);
    }
    if (field_numbers(vectors, "_Color", color, 4)) {
        vrm_decode_color(color);
        item_set_color(material, "surface.color", color);
        item_set_number(material, "surface.alpha", color[3]);
    }
    /* Unity keeps this one in linear light. */
    if (field_numbers(vectors, "_EmissionColor", color, 3)) {
        item_set_color(material, "surface.emission", color);
        item_set_number(material, "surface.emission_strength", 1);
    }
}

static void read_unity_maps(const Gltf *gltf, const json_t *source, Item *material)
{
    static const MapField maps[] = {{"_MainTex", "surface.color_map", RED},
                                    {"_BumpMap", "surface.normal_map", RED},
                                    {"_EmissionMap", "surface.emission_map", RED},
                                    {"_ShadeTexture", "mtoon.shade_map", RED},
                                    {"_ReceiveShadowTexture", "mtoon.receive_map", RED},
                                    {"_ShadingGradeTexture", "mtoon.grade_map", RED},
                                    {"_RimTexture", "mtoon.rim_map", RED},
                                    {"_SphereAdd", "matcap.map", RED},
                                    {"_OutlineWidthTexture", "mtoon.outline_map", RED},
                                    {"_UvAnimMaskTexture", "mtoon.motion_map", RED}};
    for (size_t i = 0; i < COUNT_OF(maps); i++) {
        json_t *index = json_object_get(json_object_get(source, "textureProperties"), maps[i].name);
        json_t *use =
            index && json_number_value(index) >= 0 ? json_pack("{sO}", "index", index) : NULL;
        gltf_read_map(gltf, use, maps[i].key, maps[i].channel, material);
        json_decref(use);
    }
    /* The main texture's offset and scale hold for all. */
    float place[4] = {0, 0, 1, 1};
    if (field_numbers(json_object_get(source, "vectorProperties"), "_MainTex", place, 4))
        for (uint32_t i = 0; i < material->map_count; i++)
            memcpy(material->maps[i].transform,
                   (const float[]){place[2], 0, place[0], 0, place[3], place[1]}, sizeof(float[6]));
}

/* NONE if the file leaves it to the glTF material. */
static int unity_choice(const json_t *floats, const char *name, int count)
{
    const double choice = field_number(floats, name, NONE);
    return choice >= 0 && choice < count ? (int)choice : NONE;
}

static void read_unity_blending(const json_t *source, const json_t *floats, Item *material)
{
    enum { OPAQUE, CUTOUT, BLEND, BLEND_WITH_DEPTH, BLEND_COUNT };
    enum { CULL_OFF, CULL_FRONT, CULL_BACK, CULL_COUNT };
    enum { Z_WRITE_QUEUE = 2501, BLEND_QUEUE = 3000, LAST_QUEUE = 5000 };
    static const char *const alpha_modes[] = {"opaque", "cutout", "blend", "blend"};
    const int blend = unity_choice(floats, "_BlendMode", BLEND_COUNT);
    const int cull = unity_choice(floats, "_CullMode", CULL_COUNT);
    if (blend != NONE)
        item_set_text(material, "surface.alpha_mode", alpha_modes[blend]);
    if (json_object_get(floats, "_Cutoff"))
        item_set_number(material, "surface.alpha_cutoff",
                        (float)field_number(floats, "_Cutoff", 0));
    if (cull != NONE) {
        item_set_number(material, "surface.two_sided", cull != CULL_BACK);
        item_set_number(material, "surface.front", cull != CULL_FRONT);
    }
    const double queue = fmin(floor(field_number(source, "renderQueue", -1)), LAST_QUEUE);
    const int usual = blend == BLEND_WITH_DEPTH ? Z_WRITE_QUEUE : BLEND_QUEUE;
    item_set_number(material, "mtoon.z_write", blend == BLEND_WITH_DEPTH);
    item_set_number(material, "mtoon.render_order", queue > 0 ? (float)queue - (float)usual : 0);
}

static void read_unity_outline(const json_t *floats, Item *material)
{
    enum { OFF, WORLD, SCREEN, MODE_COUNT };
    const int mode = unity_choice(floats, "_OutlineWidthMode", MODE_COUNT);
    const bool is_lit = field_number(floats, "_OutlineColorMode", 0) == 1;
    item_set_text(material, "mtoon.outline_mode", outline_modes[mode == NONE ? OFF : mode]);
    /* Hundredths of a metre, or of half the picture's height. */
    item_set_number(material, "mtoon.outline_width",
                    (float)field_number(floats, "_OutlineWidth", 0.5) *
                        (mode == SCREEN ? 0.005f : 0.01f));
    item_set_number(material, "mtoon.outline_mix",
                    is_lit ? (float)field_number(floats, "_OutlineLightingMix", 1) : 0);
}

static void read_unity_mtoon(const Gltf *gltf, const json_t *source, Item *material)
{
    static const NumberField numbers[] = {{"_ShadeShift", "mtoon.shift", 0},
                                          {"_ShadeToony", "mtoon.toony", 0.9f},
                                          {"_ReceiveShadowRate", "mtoon.receive", 1},
                                          {"_ShadingGradeRate", "mtoon.grade", 1},
                                          {"_LightColorAttenuation", "mtoon.whiten", 0},
                                          {"_RimLightingMix", "mtoon.rim_mix", 0},
                                          {"_RimFresnelPower", "mtoon.rim_power", 1},
                                          {"_RimLift", "mtoon.rim_lift", 0},
                                          {"_OutlineScaledMaxDistance", "mtoon.outline_reach", 1},
                                          {"_BumpScale", "surface.normal_strength", 1}};
    const json_t *floats = json_object_get(source, "floatProperties");
    mark_as_mtoon("vrm0", material);
    read_numbers(floats, numbers, COUNT_OF(numbers), material);
    item_set_number(material, "mtoon.equalization",
                    1 - (float)field_number(floats, "_IndirectLightIntensity", 0.1));
    read_unity_colors(json_object_get(source, "vectorProperties"), material);
    read_unity_maps(gltf, source, material);
    read_unity_blending(source, floats, material);
    read_unity_outline(floats, material);
    set_motion(gltf, field_number(floats, "_UvAnimScrollX", 0),
               field_number(floats, "_UvAnimScrollY", 0),
               360 * field_number(floats, "_UvAnimRotation", 0), material);
}

/* An expression can light a material up that does not glow at rest. */
static void keep_dark_emission(const Gltf *gltf, const json_t *source, Item *material)
{
    if (item_setting(material, "surface.emission") ||
        (extension_data(source, "KHR_materials_unlit") &&
         !item_setting(material, "mtoon.authored")))
        return;
    const json_t *boost = extension_data(source, "KHR_materials_emissive_strength");
    item_set_color(material, "surface.emission", GLM_VEC3_ZERO);
    item_set_number(material, "surface.emission_strength",
                    (float)field_number(boost, "emissiveStrength", 1));
    gltf_read_map(gltf, json_object_get(source, "emissiveTexture"), "surface.emission_map", RED,
                  material);
}

bool vrm_read_materials(Gltf *gltf)
{
    const json_t *old_vrm = extension_data(gltf->root, "VRM");
    const json_t *unity = field_array(old_vrm, "materialProperties");
    const json_t *materials = field_array(gltf->root, "materials"), *source;
    size_t i;
    json_array_foreach (materials, i, source) {
        Item *material = &gltf->asset->materials[i];
        const json_t *mtoon = extension_data(source, "VRMC_materials_mtoon");
        const char *shader = field_text(json_array_get(unity, i), "shader", "");
        if (mtoon)
            read_mtoon(gltf, mtoon, material);
        else if (same_letters(shader, "VRM/MToon"))
            read_unity_mtoon(gltf, json_array_get(unity, i), material);
        else if (strncmp(shader, "VRM/Unlit", strlen("VRM/Unlit")) == 0)
            item_set_text(material, "surface.unlit", "true");
        const json_t *boost = extension_data(source, "VRMC_materials_hdr_emissiveMultiplier");
        if (old_vrm || extension_data(gltf->root, "VRMC_vrm"))
            keep_dark_emission(gltf, source, material);
        if (boost)
            item_set_number(material, "surface.emission_strength",
                            (float)field_number(boost, "emissiveMultiplier", 1));
        if (failed())
            return fail_within("in '%s'", material->name);
    }
    return !failed();
}
