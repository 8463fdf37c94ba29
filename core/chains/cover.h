/* Where lines have been laid, so that none is laid there again. */
#ifndef CORE_CHAINS_COVER_H
#define CORE_CHAINS_COVER_H

#include "core/chains/buckets.h"
#include "core/chains/chains.h"

/* In pixels: lines that run closer than this are one. */
#define SAME_LINE 0.75f

typedef struct Laid {
    vec2s from, to;
    float radius, depth;
    const ChainLink *link; /* at `to` */
} Laid;

typedef struct Cover {
    Buckets buckets;
    Laid *items;
    size_t count, capacity;
} Cover;

/* For so many links. False if memory ran out; free it either way. */
bool cover_init(const Memory *memory, Cover *cover, size_t capacity);
void cover_free(const Memory *memory, Cover *cover);
void cover_add(Cover *cover, const ChainLink *links, size_t count);
/* Whether a line passes within `reach` of the point, and is about as wide as its own or wider. */
bool is_covered(const Cover *cover, const LinePoint *point, float reach);
/* The same for a line that is clearly nearer, other than the link's own neighbours. */
bool is_behind(const Cover *cover, const Camera *camera, const ChainLink *link);
/* Whether a nearer line runs across `way`, a unit vector, close by the point. */
bool is_crossed(const Cover *cover, const Camera *camera, const LinePoint *point, vec2s way);

#endif
