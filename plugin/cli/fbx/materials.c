/* Each program names a material's properties in its own way. Those of physically based shaders come
 * first in every list, as the plain ones beside them are only an exporter's guess. */
#include "base/report.h"
#include "fbx/document.h"

#define PHYSICAL "3dsMax|Parameters|" /* 3ds Max's Physical Material, and its OpenPBR */
#define MAX_PBR "3dsMax|main|"        /* its PBR and glTF materials */
#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

typedef const char *const *Names;

/* Maya's are Stingray PBS, with TEX_, and Standard Surface and OpenPBR. */
static const Names map_names[ROLE_COUNT] = {
    [ROLE_COLOR] = NAMES("Maya|TEX_color_map", "Maya|baseColor", PHYSICAL "base_color_map",
                         MAX_PBR "base_color_map", MAX_PBR "baseColorMap", "DiffuseColor"),
    [ROLE_EMISSION] =
        NAMES("Maya|TEX_emissive_map", "Maya|emissionColor", PHYSICAL "emit_color_map",
              MAX_PBR "emit_color_map", MAX_PBR "emissionMap", "EmissiveColor", "EmissiveFactor"),
    [ROLE_NORMAL] = NAMES("Maya|TEX_normal_map", "Maya|normalCamera", MAX_PBR "norm_map",
                          MAX_PBR "normalMap", "NormalMap"),
    [ROLE_OPACITY] =
        NAMES("Maya|opacity", "Maya|geometryOpacity", PHYSICAL "cutout_map", MAX_PBR "opacity_map",
              MAX_PBR "AlphaMap", "TransparentColor", "TransparencyFactor"),
    [ROLE_METALLIC] = NAMES("Maya|TEX_metallic_map", "Maya|metalness", "Maya|baseMetalness",
                            PHYSICAL "metalness_map", PHYSICAL "base_metalness_map",
                            MAX_PBR "metalness_map", MAX_PBR "metalnessMap"),
    [ROLE_ROUGHNESS] =
        NAMES("Maya|TEX_roughness_map", "Maya|specularRoughness", PHYSICAL "roughness_map",
              PHYSICAL "specular_roughness_map", MAX_PBR "roughness_map", MAX_PBR "roughnessMap",
              MAX_PBR "glossiness_map"),
    [ROLE_GLOSSINESS] = NAMES("ShininessExponent", "Shininess"),
    [ROLE_OCCLUSION] = NAMES("Maya|TEX_ao_map", MAX_PBR "ao_map", MAX_PBR "ambientOcclusionMap")};

typedef struct Reading {
    Fbx *fbx;
    const Object *material, *geometry;
    Paint paint;
} Reading;

static float first_number(const Object *material, Names names, float fallback)
{
    for (; *names; names++)
        if (!isnan(property_number(material, *names, NAN)))
            return property_number(material, *names, NAN);
    return fallback;
}

static bool first_color(const Object *material, Names names, float *color)
{
    for (; *names; names++)
        if (property_vector(material, *names, color))
            return true;
    return false;
}

/* Stingray has use_color_map for TEX_color_map, and 3ds Max base_color_map_on. */
static bool is_switched_off(Reading *reading, const char *name)
{
    Arena *arena = &reading->fbx->scratch;
    const char *prefix = "Maya|TEX_";
    const char *toggle = strncmp(name, prefix, strlen(prefix)) == 0
                             ? arena_print(arena, "Maya|use_%s", name + strlen(prefix))
                             : arena_print(arena, "%s_on", name);
    return property_number(reading->material, toggle, 1) == 0;
}

static Map first_map(Reading *reading, Names names)
{
    Map map = plain_map(NULL, NONE);
    for (; *names && map.image == NONE; names++) {
        const Object *texture = input_to(reading->material, *names, "LayeredTexture");
        texture = texture ? texture : input_to(reading->material, *names, "Texture");
        if (texture && !is_switched_off(reading, *names))
            map = fbx_map(reading->fbx, texture, reading->geometry);
    }
    return map;
}

static void read_plain_values(Reading *reading)
{
    const Object *material = reading->material;
    Paint *paint = &reading->paint;
    if (property_vector(material, "DiffuseColor", paint->color))
        glm_vec3_scale(paint->color, property_number(material, "DiffuseFactor", 1), paint->color);
    else
        property_vector(material, "Diffuse", paint->color);
    property_vector(material, "EmissiveColor", paint->emission);
    paint->emission_strength = property_number(material, "EmissiveFactor", 1);
    if (!reading->fbx->by_blender && paint->maps[ROLE_EMISSION].image != NONE)
        paint->emission_strength = 1;
    vec3 clear = {0};
    property_vector(material, "TransparentColor", clear);
    float clearness = glm_vec3_hadd(clear) / 3 * property_number(material, "TransparencyFactor", 1);
    paint->opacity = property_number(material, "Opacity", 1 - clearness);
}

/* Blender puts its Principled shader into the nearest of the plain properties. */
static void read_blender_values(Reading *reading)
{
    Paint *paint = &reading->paint;
    paint->metallic = property_number(reading->material, "ReflectionFactor", 0);
    paint->maps[ROLE_METALLIC] = first_map(reading, NAMES("ReflectionFactor"));
    float shininess = first_number(reading->material, NAMES("Shininess", "ShininessExponent"), 25);
    paint->roughness = 1 - sqrtf(glm_clamp(shininess, 0, 100)) / 10;
    paint->maps[ROLE_ROUGHNESS] = paint->maps[ROLE_GLOSSINESS];
    paint->normal_strength = property_number(reading->material, "BumpFactor", 1);
}

static void read_physical_values(Reading *reading)
{
    const Object *material = reading->material;
    Paint *paint = &reading->paint;
    if (!first_color(material,
                     NAMES("Maya|base_color", "Maya|baseColor", PHYSICAL "base_color",
                           MAX_PBR "basecolor", MAX_PBR "baseColor"),
                     paint->color))
        return;
    paint->metallic =
        first_number(material,
                     NAMES("Maya|metallic", "Maya|metalness", "Maya|baseMetalness",
                           PHYSICAL "metalness", PHYSICAL "base_metalness", MAX_PBR "metalness"),
                     NAN);
    paint->roughness = first_number(material,
                                    NAMES("Maya|roughness", "Maya|specularRoughness",
                                          PHYSICAL "roughness", PHYSICAL "specular_roughness",
                                          MAX_PBR "roughness", MAX_PBR "glossiness"),
                                    NAN);
    if (first_number(material, NAMES(PHYSICAL "roughness_inv", MAX_PBR "useGlossiness"), 0) == 1) {
        paint->roughness = 1 - paint->roughness;
        paint->maps[ROLE_GLOSSINESS] = paint->maps[ROLE_ROUGHNESS];
        paint->maps[ROLE_ROUGHNESS].image = NONE;
    }
    if (first_color(material,
                    NAMES("Maya|emissive", "Maya|emissionColor", PHYSICAL "emit_color",
                          MAX_PBR "emit_color", MAX_PBR "emissionColor"),
                    paint->emission))
        paint->emission_strength = first_number(
            material, NAMES("Maya|emissive_intensity", "Maya|emission", PHYSICAL "emission"),
            property_number(material, "Maya|emissionLuminance", 1000) / 1000);
    paint->opacity =
        first_number(material, NAMES("Maya|opacity", "Maya|geometryOpacity"), paint->opacity);
    if (property_number(material, "Maya|use_opacity_map", 0) != 0)
        paint->maps[ROLE_OPACITY] = paint->maps[ROLE_COLOR];
    const Object *bump = input_to(material, PHYSICAL "bump_map", "Texture");
    const Object *normals = bump ? input_to(bump, PHYSICAL "normal_map", "Texture") : NULL;
    if (normals)
        paint->maps[ROLE_NORMAL] = fbx_map(reading->fbx, normals, reading->geometry);
}

static void warn_of_unused_maps(Reading *reading, const char *name)
{
    for (const Link *link = reading->material->inputs; link; link = link->next) {
        /* The last two light Maya's viewport. */
        if (!strstr(link->object->kind, "Texture") || is_switched_off(reading, link->property) ||
            strstr(link->property, "TEX_global") || strstr(link->property, "TEX_brdf"))
            continue;
        int image = fbx_map(reading->fbx, link->object, reading->geometry).image;
        bool used = false;
        for (int role = 0; role < ROLE_COUNT; role++)
            used |= image != NONE && image == reading->paint.maps[role].image;
        const char *bar = strrchr(link->property, '|');
        if (!used)
            warn("The %s texture of '%s' is ignored", bar ? bar + 1 : link->property, name);
    }
}

static void read_material(Reading *reading, Item *item)
{
    Paint *paint = &reading->paint;
    for (int role = 0; role < ROLE_COUNT; role++)
        paint->maps[role] = first_map(reading, map_names[role]);
    read_plain_values(reading);
    if (reading->fbx->by_blender)
        read_blender_values(reading);
    read_physical_values(reading);
    if (paint->maps[ROLE_OPACITY].image != NONE)
        paint->opacity = 1;
    warn_of_unused_maps(reading, item->name);
}

int fbx_material(Fbx *fbx, Object *material, const Object *geometry)
{
    Asset *asset = fbx->asset;
    bool is_painted = find_record(geometry->record, "LayerElementColor");
    int *number = material ? &material->number : &fbx->default_materials[is_painted];
    if (*number != NONE)
        return *number;
    Item *item = &asset->materials[asset->material_count];
    item->name = material && *material->name ? material->name : "default";
    Reading reading = {fbx, material, geometry, plain_paint(!material && is_painted ? 1 : 0.8f)};
    if (material)
        read_material(&reading, item);
    paint_material(asset, &reading.paint, item);
    return *number = (int)asset->material_count++;
}
