/* Every two ends that could go on into each other get a cost, and the cheapest are joined first. */
#include "core/chains/joins.h"

#include "core/chains/buckets.h"

#include <stdlib.h>

/* In pixels. Ends touch, or the gap is drawn over, or the line is taken to go on unseen. */
#define TOUCHING 1.3f
#define DRAWN_GAP 3.5f
#define CLEAR_GAP 8.0f /* is drawn over too, if no outline of something in front bounds it */
#define OVERLAP 14.0f  /* of two ends that run side by side */
#define UNSEEN_GAP 24.0f
#define END_LENGTH 5.0f /* over which an end's direction is taken */

#define NO_END UINT32_MAX

/* Piece i has the ends 2 i, at its first link, and 2 i + 1. */
typedef struct PieceEnd {
    const LinePoint *point;
    vec2s at, way;
    float length; /* of its piece */
    uint32_t partner;
    float gap;
    bool is_cut_back; /* to its partner */
    bool at_corner, is_used;
} PieceEnd;

typedef struct Match {
    float cost;
    uint32_t ends[2];
} Match;

typedef struct Joining {
    const Frame *frame;
    const Chains *pieces;
    const Cover *cover;
    PieceEnd *ends;
    uint32_t end_count;
} Joining;

/* In pixels. */
static float depth_between(const Frame *frame, const PieceEnd *a, const PieceEnd *b)
{
    return fabsf(nearer_by(&frame->camera, a->point->edge.depth, b->point));
}

/* Ends are matched in rounds: those that meet, and then those that are further apart. */
typedef enum Round { ROUND_NEAR, ROUND_FAR } Round;

/* Whether enough of its piece would be left, or the line goes on at that one's other end. */
static bool can_give_up(const Joining *joining, const PieceEnd *end, float length)
{
    return length < end->length / 2 || joining->ends[(end - joining->ends) ^ 1].partner != NO_END;
}

/* Infinite if they cannot be joined. */
static float cost_of_join(const Joining *joining, const PieceEnd *a, const PieceEnd *b, Round round)
{
    const Frame *frame = joining->frame;
    const vec2s step = glms_vec2_sub(b->at, a->at), way = heading(b->way, a->way);
    const float distance = glms_vec2_norm(step), cosine = -glms_vec2_dot(a->way, b->way);
    const float ahead = glms_vec2_dot(step, way), aside = fabsf(glms_vec2_cross(step, way));
    const float detail = detail_of(frame), depth = depth_between(frame, a, b) / detail;
    const bool same_object = a->point->instance == b->point->instance;
    bool fits = false;
    if (round == ROUND_NEAR)
        fits = distance < TOUCHING ? cosine > -0.4f : cosine > 0.6f && aside < 1.1f;
    else if (ahead > 0)
        fits = cosine > 0.9f && aside < 0.75f + 0.05f * distance && same_object && !a->at_corner &&
               !b->at_corner && (depth < SAME_DEPTH + 3 * distance || distance < CLEAR_GAP);
    else /* A faceted outline passes behind itself, and hands over to the next row of edges. */
        fits = cosine > 0.9f && aside < 2 * detail && same_object &&
               distance < glm_min(OVERLAP * detail, glm_max(a->length, b->length) / 2) &&
               can_give_up(joining, a, distance) && can_give_up(joining, b, distance);
    if (!fits)
        return INFINITY;
    const float radius_a = a->point->edge.radius, radius_b = b->point->edge.radius;
    return glm_deg(acosf(glm_min(cosine, 1))) / 30 + aside + 0.15f * distance +
           2 * depth / (depth + 4 * SAME_DEPTH) + (same_object ? 0 : 0.3f) +
           (a->point->kind == b->point->kind ? 0 : 0.5f) +
           fabsf(radius_a - radius_b) / (radius_a + radius_b) + 2 / (a->length + 2) +
           2 / (b->length + 2);
}

static int compare_matches(const void *first, const void *second)
{
    const Match *a = first, *b = second;
    if (a->cost != b->cost)
        return a->cost < b->cost ? -1 : 1;
    const int end = a->ends[0] == b->ends[0];
    return (a->ends[end] > b->ends[end]) - (a->ends[end] < b->ends[end]);
}

static const LinePoint *point_from(const Joining *joining, uint32_t end, size_t steps)
{
    const Chain *piece = &joining->pieces->items.items[end / 2];
    const size_t link = piece->first + (end % 2 ? piece->count - 1 - steps : steps);
    return joining->pieces->links.items[link].point;
}

/* How many links at an end lie beside its partner's piece. */
static size_t overlap_of(const Joining *joining, uint32_t end)
{
    const PieceEnd *own = &joining->ends[end], *other = &joining->ends[own->partner];
    const vec2s way = heading(other->way, own->way);
    const size_t most = (joining->pieces->items.items[end / 2].count - 1) / 2;
    size_t steps = 0;
    while (steps < most &&
           glms_vec2_dot(glms_vec2_sub(place_of(point_from(joining, end, steps)), other->at), way) >
               0)
        steps++;
    return steps;
}

/* The step aside that cutting this end back would leave. */
static float jog_of(const Joining *joining, uint32_t end)
{
    const PieceEnd *own = &joining->ends[end];
    if (own->length < 2 * glms_vec2_distance(own->at, joining->ends[own->partner].at))
        return INFINITY;
    const vec2s cut = place_of(point_from(joining, end, overlap_of(joining, end)));
    return fabsf(glms_vec2_cross(glms_vec2_sub(cut, joining->ends[own->partner].at), own->way));
}

/* A wire slips between samples for a few pixels, and so does the outline of a facet. */
static float drawn_gap(const Joining *joining, const PieceEnd *a, const PieceEnd *b)
{
    const Camera *camera = &joining->frame->camera;
    return a->point->is_hidden || is_crossed(joining->cover, camera, a->point, a->way) ||
                   is_crossed(joining->cover, camera, b->point, b->way)
               ? DRAWN_GAP
               : CLEAR_GAP;
}

static void join(const Joining *joining, const uint32_t pair[2], Round round, float reach)
{
    PieceEnd *a = &joining->ends[pair[0]], *b = &joining->ends[pair[1]];
    const bool would_loop = joining->ends[pair[0] ^ 1].partner == (pair[1] ^ 1);
    if (a->partner != NO_END || b->partner != NO_END ||
        (would_loop && a->length + b->length < 2 * DRAWN_GAP))
        return;
    a->partner = pair[1], b->partner = pair[0];
    const vec2s step = glms_vec2_sub(b->at, a->at);
    if (glms_vec2_dot(step, heading(b->way, a->way)) < 0)
        (jog_of(joining, pair[0]) < jog_of(joining, pair[1]) ? a : b)->is_cut_back = true;
    else if (round == ROUND_FAR)
        a->gap = b->gap = ramp_between(glms_vec2_norm(step), drawn_gap(joining, a, b), reach);
}

static bool match_ends(const Joining *joining, Round round)
{
    const Frame *frame = joining->frame;
    const float reach = round == ROUND_FAR ? UNSEEN_GAP * detail_of(frame) : DRAWN_GAP;
    PieceEnd *ends = joining->ends;
    LIST(Match) matches = {0};
    Buckets buckets;
    bool ok = buckets_init(frame->memory, &buckets, joining->end_count, reach);
    for (uint32_t i = 0; ok && i < joining->end_count; i++) {
        if (joining->pieces->items.items[i / 2].closed || ends[i].partner != NO_END)
            continue;
        FOR_EACH_NEARBY(near, &buckets, ends[i].at, reach)
        {
            PieceEnd *a = &ends[i], *b = &ends[near.item];
            const float distance = glms_vec2_distance(a->at, b->at);
            if (distance > reach || (near.item / 2 == i / 2 && a->length < 2 * distance + 3))
                continue;
            if (distance < 1.5f * TOUCHING && depth_between(frame, a, b) < SAME_DEPTH)
                a->at_corner = b->at_corner = true;
            const float cost = cost_of_join(joining, a, b, round);
            if (cost < INFINITY)
                ok = ok && LIST_APPEND(frame->memory, matches, (Match){cost, {i, near.item}});
        }
        buckets_add(&buckets, i, ends[i].at);
    }
    if (ok && matches.count)
        qsort(matches.items, matches.count, sizeof *matches.items, compare_matches);
    for (size_t i = 0; ok && i < matches.count; i++)
        join(joining, matches.items[i].ends, round, reach);
    buckets_free(frame->memory, &buckets);
    memory_free(frame->memory, matches.items);
    return ok;
}

static bool add_piece(const Joining *joining, uint32_t from, Chains *chains)
{
    const PieceEnd *ends = joining->ends;
    const size_t first = ends[from].is_cut_back ? overlap_of(joining, from) : 0;
    const size_t end = joining->pieces->items.items[from / 2].count -
                       (ends[from ^ 1].is_cut_back ? overlap_of(joining, from ^ 1) : 0);
    bool ok = true;
    for (size_t i = first; ok && i < end; i++)
        ok = chains_add_link(joining->frame->memory, chains, point_from(joining, from, i),
                             i == first ? ends[from].gap : 0);
    return ok;
}

static bool add_chain(const Joining *joining, uint32_t start, Chains *chains)
{
    PieceEnd *ends = joining->ends;
    uint32_t last = start;
    for (uint32_t end = start; end != NO_END && !ends[end].is_used; end = ends[last].partner) {
        last = end ^ 1;
        ends[end].is_used = ends[last].is_used = true;
        if (!add_piece(joining, end, chains))
            return false;
    }
    const bool closed =
        ends[start].partner != NO_END || joining->pieces->items.items[start / 2].closed;
    return chains_finish(
        joining->frame->memory, chains,
        (Chain){.closed = closed, .ends_at_corner = {ends[start].at_corner, ends[last].at_corner}});
}

bool join_pieces(const Frame *frame, const Chains *pieces, const Cover *cover, Chains *chains)
{
    const uint32_t count = 2 * (uint32_t)pieces->items.count;
    const Joining joining = {frame, pieces, cover,
                             memory_alloc(frame->memory, count, sizeof(PieceEnd)), count};
    if (!joining.ends)
        return false;
    for (uint32_t i = 0; i < count; i++) {
        const Chain *piece = &pieces->items.items[i / 2];
        const ChainLink *links = pieces->links.items + piece->first;
        const LinePoint *point = links[i % 2 ? piece->count - 1 : 0].point;
        joining.ends[i] =
            (PieceEnd){point, place_of(point), way_out(links, piece->count, i % 2, END_LENGTH),
                       length_of_links(links, piece->count), NO_END};
    }
    bool ok = match_ends(&joining, ROUND_NEAR) && match_ends(&joining, ROUND_FAR);
    /* What is left after the chains that have ends is loops. */
    for (int loops = 0; loops < 2; loops++)
        for (uint32_t i = 0; ok && i < count; i++)
            if (!joining.ends[i].is_used && (loops || joining.ends[i].partner == NO_END))
                ok = add_chain(&joining, i, chains);
    memory_free(frame->memory, joining.ends);
    return ok;
}
