#include "formats/formats.h"

#include "base/files.h"
#include "gltf/gltf.h"
#include "imported/import.h"

static bool read_by_format(Asset *asset, const char *path, Bytes file)
{
    if (starts_with(file, "version https://git-lfs"))
        return fail("it is only a Git LFS pointer; fetch the real file with 'git lfs pull'");
    if (starts_with(file, "glTF") || has_extension(path, "gltf") || has_extension(path, "glb") ||
        has_extension(path, "vrm"))
        return gltf_read(asset, file, folder_of(&asset->arena, path));
    if (is_assimp_format(path))
        return assimp_read(asset, file, path);
    if (has_extension(path, "blend"))
        return fail("a .blend file renders in Blender, with 'blender -b FILE -E INKRAY -f 1'");
    return fail("a scene must be a .gltf, .glb, .vrm, .obj, .fbx, .ply or .stl file");
}

bool asset_load(Asset *asset, const char *path)
{
    asset_init(asset);
    Arena scratch = {0};
    Bytes file;
    bool ok = read_file(&scratch, path, &file) && read_by_format(asset, path, file);
    arena_release(&scratch);
    return ok || fail_within("Cannot read '%s'", path);
}
