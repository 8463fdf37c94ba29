/* Finds the numbered items near a place in the picture. Memory goes by their number alone. */
#ifndef CORE_CHAINS_BUCKETS_H
#define CORE_CHAINS_BUCKETS_H

#include "core/chains/plane.h"

typedef struct Buckets {
    uint32_t *heads, *next; /* an item + 1, or 0 */
    uint32_t mask;
    float per_pixel;
} Buckets;

/* For items below `capacity`, and searches that reach about `cell` pixels. False if memory ran
 * out; free them either way. */
bool buckets_init(const Memory *memory, Buckets *buckets, size_t capacity, float cell);
void buckets_free(const Memory *memory, Buckets *buckets);
void buckets_add(Buckets *buckets, size_t item, vec2s place);

typedef struct Nearby {
    const Buckets *buckets;
    Rect cells;
    int column, row;
    uint32_t item, following;
} Nearby;

Nearby buckets_near(const Buckets *buckets, vec2s place, float reach);

static inline uint32_t bucket_of(const Buckets *buckets, int column, int row)
{
    return ((uint32_t)column + 2053 * (uint32_t)row) & buckets->mask;
}

static inline bool next_nearby(Nearby *near)
{
    while (!near->following) {
        if (near->column == near->cells.x1)
            near->column = near->cells.x0, near->row++;
        if (near->row == near->cells.y1)
            return false;
        near->following = near->buckets->heads[bucket_of(near->buckets, near->column++, near->row)];
    }
    near->item = near->following - 1;
    near->following = near->buckets->next[near->item];
    return true;
}

/* Visits every item within reach as `near.item`, and some others. */
#define FOR_EACH_NEARBY(near, buckets, place, reach)                                               \
    for (Nearby near = buckets_near(buckets, place, reach); next_nearby(&(near));) /* NOLINT */

#endif
