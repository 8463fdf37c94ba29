#include "core/chains/crumbs.h"

/* In pixels: the longest step, and how far back the direction is taken from. */
#define STRIDE 2.2f
#define MOMENTUM 3.0f

bool crumbs_index(const Frame *frame, Crumbs *crumbs)
{
    crumbs->camera = &frame->camera;
    if (!buckets_init(frame->memory, &crumbs->buckets, crumbs->points.count, STRIDE))
        return false;
    for (size_t i = 0; i < crumbs->points.count; i++)
        buckets_add(&crumbs->buckets, i, place_of(crumbs->points.items[i]));
    return true;
}

void crumbs_free(const Memory *memory, Crumbs *crumbs)
{
    memory_free(memory, crumbs->points.items);
    buckets_free(memory, &crumbs->buckets);
}

/* The axis along which the crumbs round a place spread most. */
static vec2s main_axis(const Crumbs *crumbs, vec2s place)
{
    vec2s doubled = {{0}}; /* a sum of directions at twice their angle, so that opposites agree */
    FOR_EACH_NEARBY(near, &crumbs->buckets, place, STRIDE)
    {
        const LinePoint *crumb = crumbs->points.items[near.item];
        const vec2s way = crumb ? glms_vec2_sub(place_of(crumb), place) : glms_vec2_zero();
        if (glms_vec2_norm2(way) < STRIDE * STRIDE)
            doubled =
                glms_vec2_add(doubled, (vec2s){{way.x * way.x - way.y * way.y, 2 * way.x * way.y}});
    }
    const float angle = atan2f(doubled.y, doubled.x) / 2;
    return (vec2s){{cosf(angle), sinf(angle)}};
}

/* The crumb that lies best ahead, or NULL. */
static const LinePoint *next_crumb(const Crumbs *crumbs, const LinePoint *from, vec2s way)
{
    const LinePoint *best = NULL;
    float least = INFINITY;
    const vec2s middle = glms_vec2_muladds(way, STRIDE / 2, place_of(from));
    FOR_EACH_NEARBY(near, &crumbs->buckets, middle, 0.75f * STRIDE)
    {
        const LinePoint *crumb = crumbs->points.items[near.item];
        if (!crumb)
            continue;
        const vec2s step = glms_vec2_sub(place_of(crumb), place_of(from));
        const float ahead = glms_vec2_dot(step, way), aside = fabsf(glms_vec2_cross(step, way));
        if (ahead < 0.3f || ahead > STRIDE || aside > 0.4f + 0.3f * ahead)
            continue;
        /* A step in depth is for joins to judge, which see every line that ends there. */
        if (fabsf(nearer_by(crumbs->camera, crumb->edge.depth, from)) > 2 * SAME_DEPTH)
            continue;
        const float thinner = glm_max(1 - crumb->edge.radius / from->edge.radius, 0);
        const float cost = aside + 0.15f * fabsf(ahead - 1.2f) + 0.5f * thinner;
        if (cost < least)
            least = cost, best = crumb;
    }
    return best;
}

static void pick_up(Crumbs *crumbs, vec2s from, vec2s to)
{
    const vec2s way = heading(from, to);
    FOR_EACH_NEARBY(near, &crumbs->buckets, glms_vec2_lerp(from, to, 0.5f), STRIDE)
    {
        const LinePoint **crumb = &crumbs->points.items[near.item];
        if (*crumb && glms_vec2_dot(glms_vec2_sub(place_of(*crumb), to), way) <= 0 &&
            glms_vec2_dot(glms_vec2_sub(place_of(*crumb), from), way) >= 0 &&
            squared_distance_to_segment(place_of(*crumb), from, to) < SAME_LINE * SAME_LINE)
            *crumb = NULL;
    }
}

static bool follow_from_last(const Memory *memory, Crumbs *crumbs, const Cover *cover,
                             Chains *chains, vec2s first_way)
{
    for (;;) {
        const ChainLink *links = chains->links.items + chains->first_loose;
        const size_t count = chains->links.count - chains->first_loose;
        const LinePoint *last = links[count - 1].point;
        const vec2s way = count > 1 ? way_out(links, count, true, MOMENTUM) : first_way;
        const LinePoint *next = next_crumb(crumbs, last, way);
        if (!next || is_covered(cover, next, SAME_LINE))
            return true;
        pick_up(crumbs, place_of(last), place_of(next));
        if (!chains_add_link(memory, chains, next, 0))
            return false;
    }
}

bool crumbs_follow(const Memory *memory, Crumbs *crumbs, const Cover *cover, Chains *chains)
{
    const size_t first = chains->first_loose;
    const vec2s axis = chains->links.count - first == 1
                           ? main_axis(crumbs, place_of(chains->links.items[first].point))
                           : glms_vec2_zero();
    if (!follow_from_last(memory, crumbs, cover, chains, axis))
        return false;
    for (size_t a = first, b = chains->links.count - 1; a < b; a++, b--) {
        const ChainLink link = chains->links.items[a];
        chains->links.items[a] = chains->links.items[b];
        chains->links.items[b] = link;
    }
    return follow_from_last(memory, crumbs, cover, chains, glms_vec2_negate(axis));
}
