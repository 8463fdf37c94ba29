#include "core/strokes/trail.h"

bool trail_reserve(const Memory *memory, TrailRoom *room, size_t count, Trail *trail)
{
    if (!LIST_RESERVE(memory, room->stations, count) ||
        !LIST_RESERVE(memory, room->sums, count + 1))
        return false;
    trail->stations = room->stations.items;
    trail->sums = room->sums.items;
    trail->count = count;
    return true;
}

void trail_room_free(const Memory *memory, TrailRoom *room)
{
    memory_free(memory, room->stations.items);
    memory_free(memory, room->sums.items);
}

static Station station_between(const ChainLink *from, const ChainLink *to, float share)
{
    const LinePoint *a = from->point, *b = to->point, *near = share < 0.5f ? a : b;
    const bool alike = a->edge.owner == b->edge.owner;
    return (Station){.source = near,
                     .at = glms_vec2_lerp(place_of(a), place_of(b), share),
                     .radius = near->edge.radius,
                     .swell = near->edge.swell,
                     .shade = near->edge.shade,
                     .depth =
                         alike ? glm_lerp(a->edge.depth, b->edge.depth, share) : near->edge.depth,
                     .color = near->edge.color,
                     .anchor = alike ? glms_vec3_lerp(a->anchor, b->anchor, share) : near->anchor,
                     .owner = near->edge.owner,
                     .is_unseen = to->gap > 0};
}

static void walk_links(const Chain *chain, const ChainLink *links, size_t steps, Trail *trail)
{
    const size_t last = chain->count - !chain->closed;
    size_t link = 0;
    double passed = 0; /* up to that link */
    for (size_t i = 0; i <= steps; i++) {
        const double distance = (double)i * trail->step;
        for (;; link++) {
            const ChainLink *from = &links[link], *to = &links[(link + 1) % chain->count];
            const float length = glms_vec2_distance(place_of(from->point), place_of(to->point));
            if (link + 1 >= last || passed + length >= distance) {
                const float share = (float)(distance - passed) / glm_max(length, 1e-6f);
                trail->stations[i] = station_between(from, to, glm_clamp_zo(share));
                trail->stations[i].spare = to->gap;
                break;
            }
            passed += length;
        }
    }
}

bool trail_from_chain(const Chain *chain, const ChainLink *links, TrailRoom *room, Trail *trail)
{
    float length = length_of_links(links, chain->count);
    if (chain->closed)
        length +=
            glms_vec2_distance(place_of(links[0].point), place_of(links[chain->count - 1].point));
    const size_t steps = (size_t)glm_max(roundf(length), 1);
    trail->step = glm_max(length, 1e-3f) / (float)steps;
    trail->lap = chain->closed ? steps : 0;
    if (!trail_reserve(trail->frame->memory, room, (chain->closed ? 3 * steps : steps) + 1, trail))
        return false;
    Station *stations = trail->stations;
    walk_links(chain, links, steps, trail);
    for (size_t i = steps; chain->closed && i < trail->count; i++)
        stations[i] = stations[i - steps];
    /* The pen lifts on both sides of a gap. */
    for (size_t i = 1; i < trail->count; i++)
        if (stations[i].is_unseen != stations[i - 1].is_unseen)
            stations[i - stations[i].is_unseen].lift = stations[i - !stations[i].is_unseen].spare;
    for (int end = 0; end < 2; end++) {
        Station *station = &stations[end ? trail->count - 1 : 0];
        station->lift = 1;
        station->overshoot = chain->ends_at_corner[end];
    }
    return true;
}

static float *field_of(const Trail *trail, size_t at, size_t offset)
{
    return (float *)((char *)&trail->stations[at] + offset);
}

static void average(const Trail *trail, size_t offset, size_t reach, TrailEnds ends)
{
    double *sums = trail->sums;
    sums[0] = 0;
    for (size_t i = 0; i < trail->count; i++)
        sums[i + 1] = sums[i] + *field_of(trail, i, offset);
    for (size_t i = 0; i < trail->count; i++) {
        size_t before = i < reach ? i : reach;
        size_t after = trail->count - 1 - i < reach ? trail->count - 1 - i : reach;
        if (ends == ENDS_KEPT)
            before = after = before < after ? before : after;
        *field_of(trail, i, offset) =
            (float)((sums[i + after + 1] - sums[i - before]) / (double)(before + after + 1));
    }
}

void trail_smooth(const Trail *trail, size_t offset, size_t count, size_t reach, TrailEnds ends)
{
    /* Two boxes make a tent. */
    for (size_t i = 0; i < count; i++) {
        average(trail, offset + i * sizeof(float), (reach + 1) / 2, ends);
        if (reach > 1)
            average(trail, offset + i * sizeof(float), reach / 2, ends);
    }
}
