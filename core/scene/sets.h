/* Named sets of objects, by which lights choose what they reach and what blocks them. */
#ifndef CORE_SCENE_SETS_H
#define CORE_SCENE_SETS_H

#include "core/scene/scene.h"

/* The hashed names of the sets that lights have named, by their bits. */
typedef struct SetNames {
    uint64_t names[63];
    int count;
} SetNames;

/* The one bit that has no name. */
#define SET_OF_CATCHERS (UINT64_C(1) << 63)

/* Chooses objects by the sets that they are in. All zero chooses every one. */
typedef struct Link {
    uint64_t only, never;
} Link;

static inline bool is_linked(Link link, uint64_t sets)
{
    return (!link.only || link.only & sets) && !(link.never & sets);
}

/* Reads "a, -b", and adds its names to `sets`. */
Link link_of(Scene *scene, SetNames *sets, const char *list);
/* The bits of those among "a, b" that some link has named. */
uint64_t sets_among(const SetNames *sets, const char *names);

#endif
