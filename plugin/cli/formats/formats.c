/* Picks the reader for a file. */
#include "base/files.h"
#include "gltf/gltf.h"
#include "imported/import.h"

static bool read_by_format(Model *model, const char *path, Bytes file)
{
    if (starts_with(file, "version https://git-lfs"))
        return fail("it is only a Git LFS pointer; fetch the real file with 'git lfs pull'");
    if (starts_with(file, "glTF") || has_extension(path, "gltf") || has_extension(path, "glb") ||
        has_extension(path, "vrm"))
        return gltf_read(model, file, folder_of(&model->arena, path));
    if (is_assimp_format(path))
        return assimp_read(model, file, path);
    if (has_extension(path, "blend"))
        return fail("a .blend file renders in Blender, with 'blender -b FILE -E INKRAY -f 1'");
    return fail("a scene must be a .gltf, .glb, .vrm, .obj, .fbx, .ply or .stl file");
}

bool model_load(Model *model, const char *path)
{
    model_init(model);
    Arena scratch = {0};
    Bytes file;
    bool ok = read_file(&scratch, path, &file) && read_by_format(model, path, file);
    arena_release(&scratch);
    return ok || fail_within("Cannot read '%s'", path);
}
