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
    for (size_t i = count > 1; i < count && cover->count < cover->capacity; i++) {
        const LinePoint *from = links[i - (count > 1)].point, *to = links[i].point;
        const Laid laid = {place_of(from), place_of(to),
                           glm_max(from->edge.radius, to->edge.radius),
                           glm_max(from->edge.depth, to->edge.depth), &links[i]};
        buckets_add(&cover->buckets, cover->count, glms_vec2_lerp(laid.from, laid.to, 0.5f));
        cover->items[cover->count++] = laid;
    }
}

static bool covers(const Laid *laid, const LinePoint *point, float reach)
{
    return (point->is_hidden || laid->radius >= 0.7f * point->edge.radius) &&
           squared_distance_to_segment(place_of(point), laid->from, laid->to) < reach * reach;
}

bool is_covered(const Cover *cover, const LinePoint *point, float reach)
{
    FOR_EACH_NEARBY(near, &cover->buckets, place_of(point), reach + HALF_STEP)
    if (covers(&cover->items[near.item], point, reach))
        return true;
    return false;
}

bool is_behind(const Cover *cover, const Camera *camera, const ChainLink *link)
{
    FOR_EACH_NEARBY(near, &cover->buckets, place_of(link->point), SAME_LINE + HALF_STEP)
    {
        const Laid *laid = &cover->items[near.item];
        if (laid->depth < link->point->edge.depth && covers(laid, link->point, SAME_LINE) &&
            nearer_by(camera, laid->depth, link->point) > SAME_DEPTH &&
            (laid->link - link > 3 || link - laid->link > 2))
            return true;
    }
    return false;
}

bool is_crossed(const Cover *cover, const Camera *camera, const LinePoint *point, vec2s way)
{
    const float reach = 2 * SAME_LINE;
    const vec2s place = place_of(point);
    FOR_EACH_NEARBY(near, &cover->buckets, place, reach + HALF_STEP)
    {
        const Laid *laid = &cover->items[near.item];
        if (squared_distance_to_segment(place, laid->from, laid->to) < reach * reach &&
            nearer_by(camera, laid->depth, point) > 1 &&
            fabsf(glms_vec2_cross(heading(laid->from, laid->to), way)) > 0.5f)
            return true;
    }
    return false;
}
