/* Poses an asset, frames it and sends it to the library. */
#ifndef FUZZ_SCENE_H
#define FUZZ_SCENE_H

#include "builder/builder.h"
#include "builder/view.h"

#include <stdlib.h>

/* Larger counts are legal, and only slow the search down. */
enum { MOST_BYTES = 1 << 20 };

static inline bool play(Asset *asset)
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

static inline void try_asset(Asset *asset, bool was_read)
{
    bool ok = was_read && (asset->arena.claimed > MOST_BYTES || play(asset));
    if (ok == (take_failure().message[0] != '\0')) /* a refusal has a reason, and only a refusal */
        abort();
    asset_release(asset);
}

#endif
