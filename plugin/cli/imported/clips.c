#include "imported/convert.h"

#include <string.h>

/* Assimp's documented rate for a file that gives none. */
static const double DEFAULT_TICKS_A_SECOND = 25;

static bool convert_track(Asset *asset, const struct aiNodeAnim *channel, double rate, Track *track)
{
    track->times = CLAIM(&asset->arena, float, track->key_count);
    track->values = CLAIM(&asset->arena, float, (size_t)track->key_count * track->width);
    if (!track->times || !track->values)
        return false;
    const struct aiVectorKey *vectors =
        track->property == SCALE ? channel->mScalingKeys : channel->mPositionKeys;
    for (size_t i = 0; i < track->key_count; i++) {
        float *value = track->values + i * track->width;
        if (track->property == ROTATION) {
            struct aiQuaternion q = channel->mRotationKeys[i].mValue;
            memcpy(value, (float[]){q.x, q.y, q.z, q.w}, 4 * sizeof *value);
            track->times[i] = (float)(channel->mRotationKeys[i].mTime / rate);
        } else {
            memcpy(value, &vectors[i].mValue, 3 * sizeof *value);
            track->times[i] = (float)(vectors[i].mTime / rate);
        }
    }
    return true;
}

static bool convert_clip(Import *import, const struct aiAnimation *source, Clip *clip)
{
    Asset *asset = import->asset;
    double rate = source->mTicksPerSecond > 0 ? source->mTicksPerSecond : DEFAULT_TICKS_A_SECOND;
    clip->name = valid_text(&asset->arena, source->mName.data);
    clip->tracks = ALLOCATE(&asset->arena, Track, (size_t)source->mNumChannels * 3);
    for (unsigned c = 0; c < source->mNumChannels; c++) {
        const struct aiNodeAnim *channel = source->mChannels[c];
        int node = number_of(import->node_numbers, channel->mNodeName.data);
        const uint32_t counts[] = {[TRANSLATION] = channel->mNumPositionKeys,
                                   [ROTATION] = channel->mNumRotationKeys,
                                   [SCALE] = channel->mNumScalingKeys};
        for (Property property = TRANSLATION; property <= SCALE && node != NONE; property++) {
            if (!counts[property])
                continue;
            Track *track = &clip->tracks[clip->track_count++];
            *track =
                (Track){node, property, LINEAR, counts[property], property == ROTATION ? 4 : 3};
            if (!convert_track(asset, channel, rate, track))
                return false;
            clip->duration = fmaxf(clip->duration, track->times[track->key_count - 1]);
        }
    }
    return true;
}

bool convert_clips(Import *import)
{
    Asset *asset = import->asset;
    asset->clip_count = import->scene->mNumAnimations;
    asset->clips = ALLOCATE(&asset->arena, Clip, asset->clip_count);
    for (uint32_t i = 0; i < asset->clip_count; i++)
        if (!convert_clip(import, import->scene->mAnimations[i], &asset->clips[i]))
            return false;
    return true;
}
