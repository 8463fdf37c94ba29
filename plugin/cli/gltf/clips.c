#include "gltf/document.h"

#include <string.h>

static float *read_floats(Gltf *gltf, const Accessor *accessor)
{
    float *values = CLAIM(&gltf->asset->arena, float, (size_t)accessor->count * accessor->width);
    if (values)
        accessor_floats(accessor, values, accessor->width);
    return values;
}

static bool read_keys(Gltf *gltf, const json_t *sampler, Track *track)
{
    static const char *const interpolations[] = {"LINEAR", "STEP", "CUBICSPLINE", NULL};
    track->interpolation = field_choice(sampler, "interpolation", interpolations);
    uint32_t element = track->property == WEIGHTS ? 1 : track->width;
    Accessor times, values;
    if (!gltf_accessor(gltf, sampler, "input", 1, 1, &times) ||
        !gltf_accessor(gltf, sampler, "output", element, element, &values))
        return false;
    uint64_t per_key = (uint64_t)track->width / element * (track->interpolation == CUBIC ? 3 : 1);
    if (!times.count || values.count / per_key < times.count)
        return fail("a sampler has %u values for %u times", values.count, times.count);
    track->key_count = times.count;
    track->times = read_floats(gltf, &times);
    track->values = read_floats(gltf, &values);
    if (!track->times || !track->values)
        return false;
    for (uint32_t i = 0; i < times.count; i++)
        if (!isfinite(track->times[i]) || (i && track->times[i] < track->times[i - 1]))
            return fail("a sampler's times are out of order");
    return true;
}

/* False if the channel drives nothing that is drawn. */
static bool read_target(const Gltf *gltf, const json_t *target, Track *track)
{
    static const char *const paths[] = {"translation", "rotation", "scale", "weights", NULL};
    track->node = field_index(gltf, target, "node", "nodes");
    if (track->node == NONE || strcmp(field_text(target, "path", ""), "pointer") == 0)
        return false;
    track->property = field_choice(target, "path", paths);
    int mesh = gltf->asset->nodes[track->node].mesh;
    if (track->property == WEIGHTS)
        track->width = mesh == NONE ? 0 : gltf->asset->meshes[mesh].target_count;
    else
        track->width = track->property == ROTATION ? 4 : 3;
    return track->width > 0;
}

static bool read_clip(Gltf *gltf, const json_t *source, Clip *clip)
{
    const json_t *channels = field_array(source, "channels"), *channel;
    const json_t *samplers = field_array(source, "samplers");
    clip->tracks = ALLOCATE(&gltf->asset->arena, Track, json_array_size(channels));
    size_t i;
    json_array_foreach (channels, i, channel) {
        Track *track = &clip->tracks[clip->track_count];
        if (!read_target(gltf, json_object_get(channel, "target"), track))
            continue;
        const json_t *sampler = json_array_get(samplers, field_count(channel, "sampler", SIZE_MAX));
        if (!sampler)
            return fail("channel %zu has no sampler", i);
        if (!read_keys(gltf, sampler, track))
            return false;
        clip->duration = fmaxf(clip->duration, track->times[track->key_count - 1]);
        clip->track_count++;
    }
    return !failed();
}

bool gltf_read_clips(Gltf *gltf)
{
    Asset *asset = gltf->asset;
    const json_t *animations = field_array(gltf->root, "animations"), *source;
    asset->clip_count = (uint32_t)json_array_size(animations);
    asset->clips = ALLOCATE(&asset->arena, Clip, asset->clip_count);
    size_t i;
    json_array_foreach (animations, i, source) {
        asset->clips[i].name = name_of(gltf, source, "clip", i);
        if (!read_clip(gltf, source, &asset->clips[i]))
            return fail_within("in '%s'", asset->clips[i].name);
    }
    return !failed();
}
