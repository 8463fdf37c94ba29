#include "formats/formats.h"

#include "base/files.h"
#include "fbx/fbx.h"
#include "gltf/gltf.h"
#include "imported/import.h"
#include "imported/stl.h"
#include "ply/ply.h"
#include "pmx/pmx.h"

#include <string.h>

static bool read_gltf(Asset *asset, Bytes file, const char *path)
{
    return gltf_read(asset, file, folder_of(&asset->arena, path));
}

/* A signature counts for more than an extension. */
static const struct {
    const char *extensions, *signature;
    bool (*read)(Asset *asset, Bytes file, const char *path);
} readers[] = {{"gltf glb vrm", "glTF", read_gltf},
               {"fbx", "Kaydara FBX Binary", fbx_read},
               {"pmx pmd", "PMX ", pmx_read},
               {"ply", NULL, ply_read},
               {"obj stl dae zae 3ds 3mf", NULL, assimp_read}};

/* What to do with the kinds that are not read. */
static const struct {
    const char *extensions, *signature, *route;
} routes[] = {
    {"", "version https://git-lfs",
     "it is only a Git LFS pointer; fetch the real file with 'git lfs pull'"},
    {"", "<!DOCTYPE html", "it is a web page, which a download saved in place of the model"},
    {"blend blend1", "BLENDER",
     "a .blend file renders in Blender, with 'blender -b FILE -E INKRAY -f 1'"},
    {"step stp stpz iges igs brep", "ISO-10303-21",
     "STEP and IGES hold surfaces, not triangles; open it in FreeCAD or your CAD program, and "
     "export glTF, 3MF or STL"},
    {"usd usda usdc usdz", "PXR-USDC",
     "USD is not read; import it into Blender, and render there with the add-on or export glTF"},
    {"wrl wrz vrml x3d x3dv", "#VRML",
     "VRML and X3D are not read; open it in MeshLab, or in Blender with its Web3D add-on, and "
     "export OBJ or glTF"},
    {"abc", "Ogawa",
     "Alembic is not read; import it into Blender, and render there with the add-on"},
    {"max ma mb c4d skp 3dm", NULL,
     "only its own program reads this kind of file; export glTF or FBX from there"},
    {"vmd vpd vrma bvh", NULL,
     "it holds only motion; apply it to its model in Blender, and export glTF"},
    {"zip 7z rar gz unitypackage", "\x1f\x8b\x08",
     "it is an archive; unpack it, and name the model inside"}};

static bool has_extension_among(const char *path, const char *list)
{
    const char *extension = extension_of(path);
    for (; *list; list += strspn(list, " ")) {
        const size_t length = strcspn(list, " ");
        if (length == strlen(extension) && strncasecmp(list, extension, length) == 0)
            return true;
        list += length;
    }
    return false;
}

static bool matches(const char *path, const char *extensions, const Bytes *file,
                    const char *signature)
{
    return file ? signature && starts_with(*file, signature)
                : has_extension_among(path, extensions);
}

static bool read_by_format(Asset *asset, const char *path, Bytes file)
{
    /* A binary STL starts with whatever its writer likes. */
    for (int by_content = !has_extension(path, "stl") || !is_binary_stl(file); by_content >= 0;
         by_content--) {
        const Bytes *content = by_content ? &file : NULL;
        for (size_t i = 0; i < COUNT_OF(readers); i++)
            if (matches(path, readers[i].extensions, content, readers[i].signature))
                return readers[i].read(asset, file, path);
        for (size_t i = 0; i < COUNT_OF(routes); i++)
            if (matches(path, routes[i].extensions, content, routes[i].signature))
                return fail("%s", routes[i].route);
    }
    return fail("a scene must be a .gltf, .glb, .vrm, .fbx, .pmx, .obj, .ply, .stl, .dae, .3ds or "
                ".3mf file");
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
