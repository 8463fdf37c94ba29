/* Points on lines, in order along them. */
#ifndef CORE_CHAINS_CHAINS_H
#define CORE_CHAINS_CHAINS_H

#include "core/chains/plane.h"

typedef struct ChainLink {
    const LinePoint *point;
    /* Above 0 where the line was out of sight since the last point: 1 if for so long that it
     * counts as another line. */
    float gap;
} ChainLink;

typedef struct Chain {
    size_t first, count; /* of its links */
    bool closed;
    bool ends_at_corner[2]; /* rather than in the open, or behind something */
} Chain;

typedef struct Chains {
    LIST(ChainLink) links;
    LIST(Chain) items;
    size_t first_loose; /* the links from here on are of the chain that is being made */
} Chains;

/* These return false if memory ran out. */
bool chains_add_link(const Memory *memory, Chains *chains, const LinePoint *point, float gap);
/* Makes the loose links a chain, if there are any. */
bool chains_finish(const Memory *memory, Chains *chains, Chain chain);
void chains_free(const Memory *memory, Chains *chains);

float length_of_links(const ChainLink *links, size_t count);
/* The way out of the last link, or of the first, judged over about this length. */
vec2s way_out(const ChainLink *links, size_t count, bool at_last, float length);

#endif
