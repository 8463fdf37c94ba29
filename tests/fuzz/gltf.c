/* Reads a glTF file, poses it, frames it and sends it to the library. */
#include "gltf/gltf.h"
#include "scene.h"

#include <string.h>

static void append(uint8_t **end, const void *bytes, size_t count)
{
    memcpy(*end, bytes, count);
    *end += count;
}

/* JSON, a zero and binary data become a GLB, so that a mutation need not mend three lengths. */
static Bytes as_file(Arena *arena, const uint8_t *data, size_t size)
{
    const uint8_t *zero = memchr(data, 0, size);
    if (!zero || *data != '{')
        return (Bytes){data, size};
    uint32_t text = (uint32_t)(zero - data), binary = (uint32_t)size - text - 1;
    uint32_t total = 28 + text + binary;
    uint8_t *file = ALLOCATE(arena, uint8_t, total), *end = file;
    append(&end, (uint32_t[]){0x46546C67, 2, total, text, 0x4E4F534A}, 20);
    append(&end, data, text);
    append(&end, (uint32_t[]){binary, 0x004E4942}, 8);
    append(&end, zero + 1, binary);
    return (Bytes){file, total};
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Arena arena = {0};
    Asset asset;
    asset_init(&asset);
    try_asset(&asset, gltf_read(&asset, as_file(&arena, data, size), "no such folder"));
    arena_release(&arena);
    return 0;
}
