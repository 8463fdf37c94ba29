/* The points of runs that are too short to have a direction. A bevel or a wire that is thinner than
 * the samples leaves a row of them, which is followed like a trail. */
#ifndef CORE_CHAINS_CRUMBS_H
#define CORE_CHAINS_CRUMBS_H

#include "core/chains/cover.h"

typedef struct Crumbs {
    LIST(const LinePoint *) points; /* NULL once picked up */
    Buckets buckets;
    const Camera *camera;
} Crumbs;

/* These return false if memory ran out. */

/* Once all the points are in. */
bool crumbs_index(const Frame *frame, Crumbs *crumbs);
/* Lengthens the loose links of `chains` at both ends, as far as crumbs lead on. */
bool crumbs_follow(const Memory *memory, Crumbs *crumbs, const Cover *cover, Chains *chains);
void crumbs_free(const Memory *memory, Crumbs *crumbs);

#endif
