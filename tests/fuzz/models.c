/* Reads a PLY, PMX or FBX file, by its first letters, and sends it to the library. */
#include "fbx/fbx.h"
#include "ply/ply.h"
#include "pmx/pmx.h"
#include "scene.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Arena arena = {0};
    Bytes file = {memcpy(ALLOCATE(&arena, uint8_t, size + 1), data, size), size};
    bool (*read)(Asset *, Bytes, const char *) = starts_with(file, "ply") ? ply_read : fbx_read;
    if (starts_with(file, "PMX"))
        read = pmx_read;
    Asset asset;
    asset_init(&asset);
    try_asset(&asset, read(&asset, file, "no such folder/model"));
    arena_release(&arena);
    return 0;
}
