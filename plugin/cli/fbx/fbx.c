/* The version, the axes, and the order of reading. */
#include "fbx/fbx.h"

#include "base/files.h"
#include "base/report.h"
#include "fbx/document.h"

enum { FIRST_VERSION = 7000, FIRST_NEW_TIME_VERSION = 8000, OLD_TIME_DEFINITION = 127 };

static bool parse(Fbx *fbx, Bytes file, uint32_t *version)
{
    fbx->is_text = !starts_with(file, "Kaydara FBX Binary");
    if (!fbx->is_text)
        return parse_binary(&fbx->scratch, file, &fbx->root, version);
    bool ok = decode_text(&fbx->scratch, &file) && parse_text(&fbx->scratch, file, &fbx->root);
    const Record *header = find_record(&fbx->root, "FBXHeaderExtension");
    double number = record_number(find_record(header, "FBXVersion"), 0, 0);
    *version = is_index(number, UINT32_MAX) ? (uint32_t)number : 0;
    if (!header && !find_record(&fbx->root, "Objects")) {
        take_failure();
        return fail("it is not an FBX file");
    }
    return ok;
}

static bool open_file(Fbx *fbx, Bytes file)
{
    uint32_t version = 0;
    bool ok = parse(fbx, file, &version);
    if (version && version < FIRST_VERSION) {
        take_failure();
        return fail(
            "it is FBX %u.%u, and only FBX 7 (from 2011 on) is read; import it with Blender "
            "5 and export glTF or FBX, or use Autodesk's FBX Converter",
            version / 1000, version / 100 % 10);
    }
    const Record *header = find_record(&fbx->root, "FBXHeaderExtension");
    const Record *definition = find_record(find_record(header, "OtherFlags"), "TCDefinition");
    bool old_time = definition ? record_number(definition, 0, 0) == OLD_TIME_DEFINITION
                               : version < FIRST_NEW_TIME_VERSION;
    fbx->ticks_a_second = old_time ? 46186158000 : 141120000;
    fbx->by_blender = strstr(record_text(find_record(header, "Creator"), 0), "Blender") != NULL;
    return ok;
}

static void read_settings(Fbx *fbx)
{
    enum { X, Y, Z };
    Object *settings = &fbx->settings;
    settings->properties = find_record(find_record(&fbx->root, "GlobalSettings"), "Properties70");
    float centimetres = property_number(settings, "UnitScaleFactor", 1);
    fbx->units_a_metre = centimetres > 0 ? 100 / centimetres : 100;
    int up = property_choice(settings, "UpAxis", 3, Y);
    bool downwards = property_number(settings, "UpAxisSign", 1) < 0;
    fbx->asset->z_up = up == Z;
    if (up == X)
        glm_rotate_make(fbx->asset->root, downwards ? -GLM_PI_2f : GLM_PI_2f, GLM_ZUP);
    else if (downwards)
        glm_rotate_make(fbx->asset->root, GLM_PIf, up == Z ? GLM_YUP : GLM_ZUP);
}

static void warn_of_unread(const Fbx *fbx)
{
    FOR_EACH_OBJECT (constraint, fbx, "Constraint", NULL)
        if (linked_object(constraint->inputs, "Model", NULL))
            warn("Constraints are ignored; bake the animation when exporting");
    FOR_EACH_OBJECT (cache, fbx, "Deformer", "VertexCacheDeformer")
        warn("Geometry caches are ignored");
}

bool fbx_read(Asset *asset, Bytes file, const char *path)
{
    Fbx fbx = {.asset = asset,
               .path = path,
               .folder = folder_of(&asset->arena, path),
               .default_materials = {NONE, NONE},
               .meshes = json_object(),
               .images = json_object(),
               .embedded = json_object()};
    asset->arena.allowance = fbx.scratch.allowance = allowance_for(file.size);
    bool ok = open_file(&fbx, file) && fbx_read_objects(&fbx);
    if (ok) {
        read_settings(&fbx);
        fbx_find_embedded_images(&fbx);
        warn_of_unread(&fbx);
    }
    ok = ok && fbx_read_nodes(&fbx) && fbx_read_clips(&fbx);
    json_decref(fbx.meshes);
    json_decref(fbx.images);
    json_decref(fbx.embedded);
    arena_release(&fbx.scratch);
    return ok && !failed();
}
