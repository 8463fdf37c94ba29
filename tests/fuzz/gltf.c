/* Reads a glTF file, poses it, frames it and sends it to the library. */
#include "gltf/gltf.h"
#include "builder/builder.h"
#include "builder/view.h"

#include <stdlib.h>
#include <string.h>

/* Larger counts are legal, and only slow the search down. */
enum { MOST_BYTES = 1 << 20 };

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

static bool play(Asset *asset)
{
    uint32_t clips = clips_are_independent(asset) ? asset->clip_count : 1;
    Playback playback = playback_of(asset->clips, clips);
    playback.duration = fmin(playback.duration, 0.05);
    ViewRequest request = {.camera = asset_camera(asset, 0), .fov = 30, .zoom = 1};
    View view;
    Builder builder = {0};
    bool ok = view_init(&view, &request, asset, &playback, 1) &&
              builder_open(&builder, asset, playback, 1) && builder_pose(&builder, 0) &&
              builder_pose(&builder, 0.7);
    builder_close(&builder);
    return ok;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Arena arena = {0};
    Asset asset;
    asset_init(&asset);
    bool ok = gltf_read(&asset, as_file(&arena, data, size), "no such folder") &&
              (asset.arena.claimed > MOST_BYTES || play(&asset));
    if (ok == (take_failure().message[0] != '\0')) /* a refusal has a reason, and only a refusal */
        abort();
    asset_release(&asset);
    arena_release(&arena);
    return 0;
}
