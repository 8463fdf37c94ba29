#include "core/chains/cover.h"

/* In pixels, from the middle of a step between links to either end. */
#define HALF_STEP 1.1f

bool cover_init(const Memory *memory, Cover *cover, size_t capacity)
{
    *cover = (Cover){.items = memory_alloc(memory, capacity, sizeof(Laid)), .capacity = capacity};
    return cover->items && buckets_init(memory, &cover->buckets, capacity, 3);
}

void cover_free(const Memory *memory, Cover *cover)
{
    buckets_free(memory, &cover->buckets);
    memory_free(memory, cover->items);
    *cover = (Cover){0};
}

void cover_add(Cover *cover, const ChainLink *links, size_t count)
{
    for (size_t i = 1; i < count && cover->count < cover->capacity; i++) {
        const LinePoint *from = links[i - 1].point, *to = links[i].point;
        const Laid laid = {place_of(from), place_of(to),
                           glm_max(from->edge.radius, to->edge.radius)};
        buckets_add(&cover->buckets, cover->count, glms_vec2_lerp(laid.from, laid.to, 0.5f));
        cover->items[cover->count++] = laid;
    }
}

bool is_covered(const Cover *cover, const LinePoint *point, float reach)
{
    const vec2s place = place_of(point);
    const float least_radius = point->is_hidden ? 0 : 0.7f * point->edge.radius;
    FOR_EACH_NEARBY(near, &cover->buckets, place, reach + HALF_STEP)
    {
        const Laid *laid = &cover->items[near.item];
        if (laid->radius >= least_radius &&
            squared_distance_to_segment(place, laid->from, laid->to) < reach * reach)
            return true;
    }
    return false;
}
