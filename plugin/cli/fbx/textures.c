/* From a texture to its image, which may be embedded. */
#include "base/report.h"
#include "fbx/document.h"

enum { MAX_TEXTURE_DEPTH = 8 };

static const char *text_in(const Object *object, const char *name)
{
    return object ? record_text(find_record(object->record, name), 0) : "";
}

static const char *full_path(const Object *object)
{
    return *text_in(object, "FileName") ? text_in(object, "FileName") : text_in(object, "Filename");
}

static bool has_content(const Object *video)
{
    const Record *content = video ? find_record(video->record, "Content") : NULL;
    return content && content->value_count && content->values->kind == VALUE_TEXT &&
           (content->values->bytes.size || *content->values->text);
}

/* Of the videos that name one file, only the first holds it. */
void fbx_find_embedded_images(Fbx *fbx)
{
    FOR_EACH_OBJECT (video, fbx, "Video", NULL) {
        const char *paths[] = {full_path(video), text_in(video, "RelativeFilename")};
        const char *path = paths[!*paths[0]];
        if (*path && has_content(video) && !json_object_get(fbx->embedded, path))
            json_object_set_new_nocheck(fbx->embedded, path, json_integer(video - fbx->objects));
    }
}

/* Text has it in base64, in any number of pieces. */
static Bytes read_content(Fbx *fbx, const Record *content)
{
    size_t most = 0, size = 0;
    for (size_t i = 0; i < content->value_count; i++)
        if (content->values[i].kind == VALUE_TEXT)
            most += fbx->is_text ? strlen(content->values[i].text) : content->values[i].bytes.size;
    uint8_t *bytes = CLAIM(&fbx->asset->arena, uint8_t, most);
    for (size_t i = 0; bytes && i < content->value_count; i++) {
        const Value *value = &content->values[i];
        Bytes piece = value->bytes;
        if (value->kind != VALUE_TEXT)
            continue;
        if (fbx->is_text && !decode_base64(&fbx->scratch, value->text, &piece))
            return (Bytes){0};
        memcpy(bytes + size, piece.data, piece.size);
        size += piece.size;
    }
    return (Bytes){bytes, size};
}

static int embedded_image(Fbx *fbx, Object *video, const char *reference)
{
    if (video->number != NONE)
        return video->number;
    Arena *arena = &fbx->asset->arena;
    Image image = {.name = *reference ? valid_text(arena, reference) : video->name,
                   .embedded = read_content(fbx, find_record(video->record, "Content"))};
    if (!image.embedded.data) {
        Failure damage = take_failure();
        image.problem = arena_print(arena, "%s", damage.message);
    }
    return video->number = asset_add_image(fbx->asset, image);
}

static int image_of(Fbx *fbx, const Object *texture)
{
    Object *video = linked_object(texture->inputs, "Video", NULL);
    const char *paths[] = {text_in(texture, "RelativeFilename"), text_in(video, "RelativeFilename"),
                           full_path(texture), full_path(video)};
    const char *reference = "";
    for (size_t i = COUNT_OF(paths); i-- > 0;)
        reference = *paths[i] ? paths[i] : reference;
    for (size_t i = COUNT_OF(paths); i-- > 0 && !has_content(video);) {
        const json_t *holder = json_object_get(fbx->embedded, paths[i]);
        video = holder ? &fbx->objects[json_integer_value(holder)] : video;
    }
    if (has_content(video))
        return embedded_image(fbx, video, reference);
    int first = NONE;
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        int image =
            *paths[i] ? image_for_reference(fbx->asset, fbx->images, fbx->folder, paths[i]) : NONE;
        if (image != NONE && !fbx->asset->images[image].problem)
            return image;
        first = first == NONE ? image : first;
    }
    return first;
}

static uint32_t uv_set_of(const Object *texture, const Object *geometry)
{
    const char *name = record_text(find_property(texture, "UVSet"), FIRST_PROPERTY_VALUE);
    uint32_t set = 0;
    FOR_EACH_RECORD (layer, geometry->record, "LayerElementUV") {
        if (set < INK_MAX_UV_SETS && strcmp(record_text(find_record(layer, "Name"), 0), name) == 0)
            return set;
        set++;
    }
    return 0;
}

static void read_placement(const Fbx *fbx, const Object *texture, Map *map)
{
    vec3 shift = {0}, angles = {0}, scale = {1, 1, 1};
    property_vector(texture, "Translation", shift);
    property_vector(texture, "Rotation", angles);
    property_vector(texture, "Scaling", scale);
    const float angle = fbx->by_blender ? angles[2] : glm_rad(angles[2]);
    const int u = property_number(texture, "UVSwap", 0) != 0, v = !u;
    float *matrix = map->transform;
    matrix[u] = cosf(angle) * scale[0];
    matrix[v] = -sinf(angle) * scale[1];
    matrix[2] = shift[0];
    matrix[3 + u] = sinf(angle) * scale[0];
    matrix[3 + v] = cosf(angle) * scale[1];
    matrix[5] = shift[1];
    map->desc.wrap_u = property_number(texture, "WrapModeU", 0) ? INK_WRAP_CLAMP : INK_WRAP_REPEAT;
    map->desc.wrap_v = property_number(texture, "WrapModeV", 0) ? INK_WRAP_CLAMP : INK_WRAP_REPEAT;
}

/* A stack of layers, or one of 3ds Max's shaders, gives its first image. */
Map fbx_map(Fbx *fbx, const Object *texture, const Object *geometry)
{
    for (int depth = 0; texture && depth < MAX_TEXTURE_DEPTH; depth++) {
        Map map = plain_map(NULL, image_of(fbx, texture));
        if (map.image != NONE) {
            map.desc.uv_set = uv_set_of(texture, geometry);
            read_placement(fbx, texture, &map);
            return map;
        }
        const Link *below = next_link(texture->inputs, "Texture", NULL);
        if (below && next_link(below->next, "Texture", NULL))
            warn("Only the first layer of the texture '%s' is used", texture->name);
        texture = below ? below->object : NULL;
    }
    return plain_map(NULL, NONE);
}
