#include "base/files.h"
#include "base/report.h"
#include "image/display.h"
#include "imported/convert.h"

#include <assimp/material.h>
#include <stdlib.h>
#include <string.h>

/* A star is followed by the texture's number, or in 3MF by its name. */
static const struct aiTexture *embedded_texture(const struct aiScene *scene, const char *reference)
{
    char *end = NULL;
    const unsigned long number = *reference == '*' ? strtoul(reference + 1, &end, 10) : 0;
    for (unsigned i = 0; i < scene->mNumTextures; i++) {
        const struct aiTexture *texture = scene->mTextures[i];
        const char *name = texture->mFilename.data;
        if (end && !*end ? number == i
                         : !strcmp(name + (*name == '*'), reference + (*reference == '*')))
            return texture->mHeight == 0 ? texture : NULL; /* else it is not an image file */
    }
    return NULL;
}

static int image_for(Import *import, const char *reference)
{
    Asset *asset = import->asset;
    const struct aiTexture *texture = embedded_texture(import->scene, reference);
    uint8_t *copy = texture && !json_object_get(import->image_numbers, reference)
                        ? CLAIM(&asset->arena, uint8_t, texture->mWidth)
                        : NULL;
    if (!copy)
        return image_for_reference(asset, import->image_numbers, import->folder, reference);
    int number = asset_add_image(
        asset,
        (Image){.name = valid_text(&asset->arena, reference),
                .embedded = {memcpy(copy, texture->pcData, texture->mWidth), texture->mWidth}});
    json_object_set_new_nocheck(import->image_numbers, reference, json_integer(number));
    return number;
}

static InkWrap convert_wrap(enum aiTextureMapMode mode)
{
    if (mode == aiTextureMapMode_Clamp || mode == aiTextureMapMode_Decal)
        return INK_WRAP_CLAMP;
    return mode == aiTextureMapMode_Mirror ? INK_WRAP_MIRROR : INK_WRAP_REPEAT;
}

static Map convert_map(Import *import, const struct aiMaterial *source, enum aiTextureType type)
{
    struct aiString reference;
    unsigned uv_set = 0;
    enum aiTextureMapMode wraps[3] = {0};
    if (aiGetMaterialTexture(source, type, 0, &reference, NULL, &uv_set, NULL, NULL, wraps, NULL) !=
        aiReturn_SUCCESS)
        return plain_map(NULL, NONE);
    Map map = plain_map(NULL, image_for(import, reference.data));
    map.desc.uv_set = uv_set < INK_MAX_UV_SETS ? uv_set : 0;
    map.desc.wrap_u = convert_wrap(wraps[0]);
    map.desc.wrap_v = convert_wrap(wraps[1]);
    struct aiUVTransform uv;
    if (aiGetMaterialUVTransform(source, AI_MATKEY_UVTRANSFORM(type, 0), &uv) != aiReturn_SUCCESS)
        return map;
    /* It turns about the image's centre, after scaling. */
    const float c = cosf(uv.mRotation), s = sinf(uv.mRotation);
    memcpy(map.transform,
           (float[]){c * uv.mScaling.x, -s * uv.mScaling.y, uv.mTranslation.x + (1 - c + s) / 2,
                     s * uv.mScaling.x, c * uv.mScaling.y, uv.mTranslation.y + (1 - c - s) / 2},
           sizeof map.transform);
    return map;
}

static void convert_color(const Import *import, const struct aiMaterial *source, const char *key,
                          unsigned type, unsigned index, float *out)
{
    struct aiColor4D color;
    if (aiGetMaterialColor(source, key, type, index, &color) != aiReturn_SUCCESS)
        return;
    glm_vec3_copy((vec3){color.r, color.g, color.b}, out);
    if (has_extension(import->path, "3mf") || has_extension(import->path, "3ds"))
        for (int c = 0; c < 3; c++)
            out[c] = linear_from_srgb(out[c]);
}

static Paint convert_paint(Import *import, const struct aiMaterial *source, const char *name)
{
    static const struct {
        enum aiTextureType type;
        const char *name;
    } unread[] = {{aiTextureType_HEIGHT, "bump"},
                  {aiTextureType_SPECULAR, "specular"},
                  {aiTextureType_REFLECTION, "reflection"}};
    Paint paint = plain_paint(PLAIN_GREY);
    paint.maps[ROLE_COLOR] = convert_map(import, source, aiTextureType_DIFFUSE);
    paint.maps[ROLE_EMISSION] = convert_map(import, source, aiTextureType_EMISSIVE);
    paint.maps[ROLE_NORMAL] = convert_map(import, source, aiTextureType_NORMALS);
    paint.maps[ROLE_OPACITY] = convert_map(import, source, aiTextureType_OPACITY);
    paint.maps[ROLE_GLOSSINESS] = convert_map(import, source, aiTextureType_SHININESS);
    convert_color(import, source, AI_MATKEY_COLOR_DIFFUSE, paint.color);
    convert_color(import, source, AI_MATKEY_COLOR_EMISSIVE, paint.emission);
    aiGetMaterialFloatArray(source, AI_MATKEY_OPACITY, &paint.opacity, NULL);
    if (paint.opacity <= 0) { /* Collada's writers disagree about which end is clear */
        warn("The material '%s' is wholly clear, and is taken as opaque", name);
        paint.opacity = 1;
    }
    for (size_t i = 0; i < COUNT_OF(unread); i++)
        if (aiGetMaterialTextureCount(source, unread[i].type))
            warn("The %s map of '%s' is ignored", unread[i].name, name);
    return paint;
}

static void convert_material(Import *import, const struct aiMaterial *source,
                             const struct aiMesh *user, Item *material)
{
    struct aiString name = {0};
    aiGetMaterialString(source, AI_MATKEY_NAME, &name);
    const bool made_up = !name.length || !strcmp(name.data, AI_DEFAULT_MATERIAL_NAME) ||
                         !strcmp(name.data, "%%%DEFAULT");
    material->name = made_up ? "default" : valid_text(&import->asset->arena, name.data);
    const NamedPaint *entry = import->library;
    while (entry && strcmp(entry->name, name.data) != 0)
        entry = entry->next;
    Paint paint = entry ? entry->paint : convert_paint(import, source, material->name);
    const bool is_painted = user && user->mColors[0];
    if (made_up && (is_painted || !has_extension(import->path, "stl")))
        glm_vec3_fill(paint.color, is_painted ? 1 : PLAIN_GREY); /* grey would darken a scan */
    for (int role = 0; role < ROLE_COUNT; role++) { /* Collada may count its sets from 1 */
        uint32_t *set = &paint.maps[role].desc.uv_set;
        *set =
            user && *set < AI_MAX_NUMBER_OF_TEXTURECOORDS && user->mTextureCoords[*set] ? *set : 0;
    }
    paint_material(import->asset, &paint, material);
}

bool convert_materials(Import *import)
{
    Asset *asset = import->asset;
    const struct aiScene *scene = import->scene;
    const struct aiMesh **users =
        ALLOCATE(&import->scratch, const struct aiMesh *, scene->mNumMaterials);
    for (unsigned i = 0; i < scene->mNumMeshes; i++) {
        const struct aiMesh **user = &users[scene->mMeshes[i]->mMaterialIndex];
        *user = *user && !scene->mMeshes[i]->mColors[0] ? *user : scene->mMeshes[i];
    }
    asset->material_count = scene->mNumMaterials;
    asset->materials = ALLOCATE(&asset->arena, Item, asset->material_count);
    for (uint32_t i = 0; i < asset->material_count; i++)
        convert_material(import, scene->mMaterials[i], users[i], &asset->materials[i]);
    return !failed();
}
