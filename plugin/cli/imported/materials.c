#include "base/report.h"
#include "imported/convert.h"

#include <assimp/material.h>
#include <stdlib.h>
#include <string.h>

enum { MAPS_TO_A_MATERIAL = 4 };

static const struct aiTexture *embedded_texture(const struct aiScene *scene, const char *reference)
{
    for (unsigned i = 0; i < scene->mNumTextures; i++) {
        const struct aiTexture *texture = scene->mTextures[i];
        if (reference[0] == '*' ? strtoul(reference + 1, NULL, 10) == i
                                : strcmp(texture->mFilename.data, reference) == 0)
            return texture->mHeight == 0 ? texture : NULL; /* else it is not an image file */
    }
    return NULL;
}

static int image_for(Import *import, const char *reference)
{
    Asset *asset = import->asset;
    int number = number_of(import->image_numbers, reference);
    if (number != NONE)
        return number;
    number = (int)asset->image_count++;
    json_object_set_new_nocheck(import->image_numbers, reference, json_integer(number));
    const struct aiTexture *texture = embedded_texture(import->scene, reference);
    uint8_t *copy = texture ? CLAIM(&asset->arena, uint8_t, texture->mWidth) : NULL;
    if (copy)
        asset->images[number] =
            (Image){.name = valid_text(&asset->arena, reference),
                    .embedded = {memcpy(copy, texture->pcData, texture->mWidth), texture->mWidth}};
    else
        asset->images[number] = referenced_image(&asset->arena, import->folder, reference);
    return number;
}

static InkWrap convert_wrap(enum aiTextureMapMode mode)
{
    if (mode == aiTextureMapMode_Clamp)
        return INK_WRAP_CLAMP;
    return mode == aiTextureMapMode_Mirror ? INK_WRAP_MIRROR : INK_WRAP_REPEAT;
}

static Map *convert_map(Import *import, const struct aiMaterial *source, enum aiTextureType type,
                        const char *key, Item *material)
{
    struct aiString reference;
    unsigned uv_set = 0;
    enum aiTextureMapMode wraps[3] = {0};
    if (aiGetMaterialTexture(source, type, 0, &reference, NULL, &uv_set, NULL, NULL, wraps, NULL) !=
        aiReturn_SUCCESS)
        return NULL;
    Map *map = item_add_map(material, key, image_for(import, reference.data));
    map->desc.uv_set = uv_set < INK_MAX_UV_SETS ? uv_set : 0;
    map->desc.wrap_u = convert_wrap(wraps[0]);
    map->desc.wrap_v = convert_wrap(wraps[1]);
    struct aiUVTransform uv;
    if (aiGetMaterialUVTransform(source, AI_MATKEY_UVTRANSFORM(type, 0), &uv) == aiReturn_SUCCESS)
        memcpy(map->transform,
               (float[]){uv.mScaling.x, 0, uv.mTranslation.x, 0, uv.mScaling.y, uv.mTranslation.y},
               sizeof map->transform);
    return map;
}

static void convert_alpha(Import *import, const struct aiMaterial *source, const Map *color_map,
                          Item *material)
{
    float opacity = 1;
    aiGetMaterialFloatArray(source, AI_MATKEY_OPACITY, &opacity, NULL);
    Map *map = convert_map(import, source, aiTextureType_OPACITY, "surface.alpha_map", material);
    if (map && color_map && map->image == color_map->image)
        material->map_count--; /* that means the colour image's alpha, which is the default */
    if (map || opacity < 1) {
        item_set_text(material, "surface.alpha_mode", "blend");
        item_set_number(material, "surface.alpha", opacity);
    }
}

static void convert_material(Import *import, const struct aiMaterial *source, Item *material)
{
    struct aiString name = {0};
    aiGetMaterialString(source, AI_MATKEY_NAME, &name);
    bool made_up = !name.length || strcmp(name.data, AI_DEFAULT_MATERIAL_NAME) == 0;
    material->name = made_up ? "default" : valid_text(&import->asset->arena, name.data);

    /* In these formats a texture replaces the colour, which exporters often leave black. */
    struct aiColor4D color = {1, 1, 1, 1}, glow = {0};
    const Map *color_map =
        convert_map(import, source, aiTextureType_DIFFUSE, "surface.color_map", material);
    if (!color_map || import->asset->images[color_map->image].problem)
        aiGetMaterialColor(source, AI_MATKEY_COLOR_DIFFUSE, &color);
    item_set_color(material, "surface.color", (vec3){color.r, color.g, color.b});
    aiGetMaterialColor(source, AI_MATKEY_COLOR_EMISSIVE, &glow);
    const Map *glow_map =
        convert_map(import, source, aiTextureType_EMISSIVE, "surface.emission_map", material);
    if (glow_map && !import->asset->images[glow_map->image].problem)
        glow = (struct aiColor4D){1, 1, 1, 1};
    item_set_color(material, "surface.emission", (vec3){glow.r, glow.g, glow.b});
    convert_map(import, source, aiTextureType_NORMALS, "surface.normal_map", material);
    convert_alpha(import, source, color_map, material);
    if (aiGetMaterialTextureCount(source, aiTextureType_HEIGHT))
        warn("The bump map of '%s' is ignored", material->name);
}

bool convert_materials(Import *import)
{
    Asset *asset = import->asset;
    const struct aiScene *scene = import->scene;
    asset->material_count = scene->mNumMaterials;
    asset->materials = ALLOCATE(&asset->arena, Item, asset->material_count);
    asset->images = ALLOCATE(&asset->arena, Image, asset->material_count * MAPS_TO_A_MATERIAL);
    for (uint32_t i = 0; i < asset->material_count; i++)
        convert_material(import, scene->mMaterials[i], &asset->materials[i]);
    /* Assimp's stand-in grey would darken a painted scan. */
    for (unsigned i = 0; i < scene->mNumMeshes; i++) {
        Item *material = &asset->materials[scene->mMeshes[i]->mMaterialIndex];
        if (scene->mMeshes[i]->mColors[0] && strcmp(material->name, "default") == 0)
            glm_vec3_one(material->settings[0].numbers);
    }
    return !failed();
}
