/* What the rays of one run of a graph have found. The graph may turn a soft shadow into a hard
 * edge, so it runs again with each soft value nudged, and where that shows, measures finely. */
#ifndef CORE_KERNEL_MATERIAL_LIGHTING_H
#define CORE_KERNEL_MATERIAL_LIGHTING_H

#include "core/kernel/shadows/shadows.h"

enum { REMEMBERED_SHARES = 32 };

/* How much of a light, or of the surroundings, each lane sees. */
typedef struct Share {
    vfloat seen;
    vint known;
    const void *source; /* the light, or the instruction */
} Share;

typedef struct Lighting {
    Share shares[REMEMBERED_SHARES];
    vint soft; /* the lanes where some share is neither none nor all */
    Tracer *tracer;
    int count;
    float nudge;
    bool finely;
} Lighting;

/* `spare` serves once there is no more room. */
static Share *share_for(Lighting *lighting, const void *source, Share *spare)
{
    for (int i = 0; i < lighting->count; i++)
        if (lighting->shares[i].source == source)
            return &lighting->shares[i];
    Share *share =
        lighting->count < REMEMBERED_SHARES ? &lighting->shares[lighting->count++] : spare;
    *share = (Share){splat(1), .source = source};
    return share;
}

INLINE void remember(Share *share, vint lanes, vfloat seen)
{
    share->seen = choose(lanes, seen, share->seen);
    share->known |= lanes;
}

INLINE vint is_partial(const Share *share)
{
    return (share->seen > 0) & (share->seen < 1);
}

INLINE vfloat nudged(Lighting *lighting, const Share *share)
{
    lighting->soft |= is_partial(share);
    return share->seen + only(is_partial(share), splat(lighting->nudge));
}

static vfloat light_seen(Lighting *lighting, const Surface *s, Incoming *in, vint lanes)
{
    Share spare, *share = share_for(lighting, in->light, &spare);
    lanes &= in->lanes & ~share->known;
    if (any(lanes)) {
        in->edges.anywhere = lighting->finely;
        remember(share, lanes, full_visibility(lighting->tracer, s, in, lanes, FAR_SIDE_TRACED));
    }
    const bool is_estimate = in->light->radius > 0 && s->params->shadow_soft;
    return weakened(s, is_estimate ? nudged(lighting, share) : share->seen);
}

#endif
