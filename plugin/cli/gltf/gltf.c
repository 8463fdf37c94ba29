/* The container, the extensions, and the order of reading. */
#include "gltf/gltf.h"

#include "base/report.h"
#include "gltf/document.h"

#include <string.h>

enum { GLB_HEADER = 12, CHUNK_HEADER = 8, CHUNK_JSON = 0x4E4F534A, CHUNK_BINARY = 0x004E4942 };

static const char *const supported_extensions[] = {
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_avif",
    "EXT_texture_webp",
    "KHR_draco_mesh_compression",
    "KHR_lights_punctual",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_sheen",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_materials_volume",
    "KHR_mesh_quantization",
    "KHR_node_visibility",
    "KHR_texture_transform",
    "KHR_xmp_json_ld",
    "MSFT_texture_dds",
    "VRM",
    "VRMC_materials_hdr_emissiveMultiplier",
    "VRMC_materials_mtoon",
    "VRMC_vrm",
};

/* Without one of these the shapes are still right. Their names hold one of the words. */
static const char *const words_of_looks[] = {
    "_materials_",   "_texture_",      "_lights_",      "_image_based",
    "_technique",    "_blend",         "MSFT_packing_", "_animation_pointer",
    "_xmp",          "_audio",         "_physics",      "_collision",
    "_lod",          "_outline",       "_springBone",   "_node_constraint",
    "_hoverability", "_selectability", "_interactivity"};

static uint32_t little_endian(const uint8_t *b)
{
    return b[0] | (uint32_t)b[1] << 8 | (uint32_t)b[2] << 16 | (uint32_t)b[3] << 24;
}

static bool split_glb(Bytes file, Bytes *text, Bytes *binary)
{
    if (file.size < GLB_HEADER)
        return fail("the file is cut off after %zu bytes", file.size);
    uint32_t version = little_endian(file.data + 4);
    size_t length = little_endian(file.data + 8);
    if (version != 2)
        return fail("it is glTF %u, and only glTF 2 is read", version);
    if (length > file.size)
        return fail("the file is cut off after %zu of its %zu bytes", file.size, length);
    *text = (Bytes){0};
    for (size_t at = GLB_HEADER; at + CHUNK_HEADER <= length;) {
        Bytes chunk = {file.data + at + CHUNK_HEADER, little_endian(file.data + at)};
        uint32_t type = little_endian(file.data + at + 4);
        at += CHUNK_HEADER + chunk.size;
        if (at > length)
            return fail("a chunk of %zu bytes runs past the end of the file", chunk.size);
        if (type == CHUNK_JSON && !text->data)
            *text = chunk;
        else if (type == CHUNK_BINARY && !binary->data)
            *binary = chunk;
    }
    return text->data || fail("it has no JSON chunk");
}

/* C's strings would end there, so U+0000 becomes U+FFFD. */
static bool replace_escaped_zeros(Arena *arena, Bytes *text)
{
    if (!memmem(text->data, text->size, "\\u0000", 6))
        return true;
    uint8_t *copy = CLAIM(arena, uint8_t, text->size);
    if (!copy)
        return false;
    text->data = memcpy(copy, text->data, text->size);
    for (size_t i = 0; i + 6 <= text->size; i += copy[i] == '\\' ? 2 : 1)
        if (memcmp(copy + i, "\\u0000", 6) == 0)
            memcpy(copy + i + 1, (char[]){'u', 'f', 'f', 'f', 'd'}, 5);
    return true;
}

static bool parse_json(Gltf *gltf, Bytes text)
{
    if (!decode_text(&gltf->scratch, &text) || !replace_escaped_zeros(&gltf->scratch, &text))
        return false;
    /* Padding should be spaces, but zeros are common; DOS ended text with a 26. */
    while (text.size && (text.data[text.size - 1] == 0 || text.data[text.size - 1] == 26))
        text.size--;
    json_error_t error;
    gltf->root = json_loadb((const char *)text.data, text.size, JSON_DECODE_INT_AS_REAL, &error);
    if (gltf->root)
        return true;
    if (json_error_code(&error) == json_error_premature_end_of_input)
        return fail("the file is cut off at line %d", error.line);
    if (json_error_code(&error) == json_error_invalid_utf8)
        return fail("line %d is not UTF-8, which glTF must be", error.line);
    return fail("it is not valid JSON at line %d, column %d (%s)", error.line, error.column,
                error.text);
}

static bool check_version(const Gltf *gltf)
{
    const char *version = field_text(json_object_get(gltf->root, "asset"), "version", NULL);
    if (!version)
        return fail("it is not glTF, as it has no \"asset\" with a \"version\"");
    return strncmp(version, "2.", 2) == 0 || strcmp(version, "2") == 0 ||
           fail("it is glTF %s, and only glTF 2 is read", version);
}

static const char *unsupported_extensions(Gltf *gltf, const char *key, bool only_vital)
{
    const char *list = NULL;
    size_t i;
    const json_t *entry, *names = field_array(gltf->root, key);
    json_array_foreach (names, i, entry) {
        const char *name = json_string_value(entry);
        bool supported = !name;
        for (size_t j = 0; j < COUNT_OF(supported_extensions) && !supported; j++)
            supported = strcmp(name, supported_extensions[j]) == 0;
        for (size_t j = 0; j < COUNT_OF(words_of_looks) && only_vital && !supported; j++)
            supported = strstr(name, words_of_looks[j]) != NULL;
        if (!supported)
            list = append_to_list(&gltf->scratch, list, name);
    }
    return list;
}

static bool check_extensions(Gltf *gltf)
{
    const char *lacking = unsupported_extensions(gltf, "extensionsRequired", true);
    if (lacking)
        return fail("it requires %s, which Inkray does not support", lacking);
    const char *wanted = unsupported_extensions(gltf, "extensionsRequired", false);
    if (wanted)
        warn("The file requires %s, and is drawn without, so it may not look as it should", wanted);
    const char *ignored = unsupported_extensions(gltf, "extensionsUsed", false);
    if (ignored && !(wanted && strcmp(wanted, ignored) == 0))
        warn("These glTF extensions are ignored: %s", ignored);
    return !failed();
}

bool gltf_read(Asset *asset, Bytes file, const char *folder)
{
    Gltf gltf = {.asset = asset, .folder = folder, .file_bytes = file.size};
    Bytes text = file, binary = {0};
    bool ok = (!starts_with(file, "glTF") || split_glb(file, &text, &binary)) &&
              parse_json(&gltf, text) && check_version(&gltf) && check_extensions(&gltf) &&
              gltf_read_buffers(&gltf, binary);
    asset->arena.allowance = gltf.scratch.allowance =
        gltf.scratch.claimed + allowance_for(gltf.file_bytes);
    ok = ok && gltf_read_images(&gltf) && gltf_read_materials(&gltf) && gltf_read_meshes(&gltf) &&
         gltf_read_lights(&gltf) && gltf_read_lenses(&gltf) && gltf_read_skins(&gltf) &&
         gltf_read_nodes(&gltf) && gltf_read_clips(&gltf) && vrm_read_materials(&gltf) &&
         vrm_read_avatar(&gltf);
    json_decref(gltf.root);
    arena_release(&gltf.scratch);
    return ok && !failed();
}
