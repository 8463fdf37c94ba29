/* Picks the reader for a file. */
#include "base/files.h"
#include "gltf/gltf.h"
#include "imported/import.h"

static bool readByFormat(Model *model, const char *path, Bytes file)
{
    if (startsWith(file, "version https://git-lfs"))
        return fail("it is only a Git LFS pointer; fetch the real file with 'git lfs pull'");
    if (startsWith(file, "glTF") || hasExtension(path, "gltf") || hasExtension(path, "glb") ||
        hasExtension(path, "vrm"))
        return gltfRead(model, file, folderOf(&model->arena, path));
    if (isAssimpFormat(path))
        return assimpRead(model, file, path);
    if (hasExtension(path, "blend"))
        return fail("a .blend file renders in Blender, with 'blender -b FILE -E INKRAY -f 1'");
    return fail("a scene must be a .gltf, .glb, .vrm, .obj, .fbx, .ply or .stl file");
}

bool modelLoad(Model *model, const char *path)
{
    modelInit(model);
    Arena scratch = {0};
    Bytes file;
    bool ok = readFile(&scratch, path, &file) && readByFormat(model, path, file);
    arenaRelease(&scratch);
    return ok || failWithin("Cannot read '%s'", path);
}
