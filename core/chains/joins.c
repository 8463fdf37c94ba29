/* Every two ends that could go on into each other get a cost, and the cheapest are joined first. */
#include "core/chains/joins.h"

#include "core/chains/buckets.h"

#include <stdlib.h>

/* In pixels. Ends touch, or the gap is drawn over, or the line is taken to go on unseen. */
#define TOUCHING 1.3f
#define DRAWN_GAP 3.5f
#define UNSEEN_GAP 24.0f
#define END_LENGTH 5.0f /* over which an end's direction is taken */
#define SAME_DEPTH 8.0f

#define NO_END UINT32_MAX

/* Piece i has the ends 2 i, at its first link, and 2 i + 1. */
typedef struct PieceEnd {
    const LinePoint *point;
    vec2s at, way;
    float length; /* of its piece */
    uint32_t partner;
    float gap;
    bool at_corner, is_used;
} PieceEnd;

typedef struct Match {
    float cost;
    uint32_t ends[2];
} Match;

typedef struct Joining {
    const Frame *frame;
    const Chains *pieces;
    PieceEnd *ends;
    uint32_t end_count;
} Joining;

/* In pixels. */
static float depth_between(const Frame *frame, const PieceEnd *a, const PieceEnd *b)
{
    const float near = glm_min(a->point->edge.depth, b->point->edge.depth);
    return fabsf(a->point->edge.depth - b->point->edge.depth) /
           glm_max(camera_footprint(&frame->camera, near), 1e-30f);
}

/* Infinite if they cannot be joined. */
static float cost_of_join(const Frame *frame, const PieceEnd *a, const PieceEnd *b, bool unseen)
{
    const vec2s step = glms_vec2_sub(b->at, a->at), onward = glms_vec2_negate(b->way);
    const float distance = glms_vec2_norm(step), cosine = glms_vec2_dot(a->way, onward);
    const vec2s way = heading(b->way, a->way);
    const float ahead = glms_vec2_dot(step, way), aside = fabsf(glms_vec2_cross(step, way));
    const float depth = depth_between(frame, a, b) / detail_of(frame);
    const bool same_object = a->point->instance == b->point->instance;
    const bool fits = unseen ? cosine > 0.9f && ahead > 0 && aside < 0.75f + 0.05f * distance &&
                                   same_object && depth < SAME_DEPTH + 3 * distance
                      : distance < TOUCHING ? cosine > -0.4f
                                            : cosine > 0.6f && aside < 1.1f;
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

static bool is_free(const Joining *joining, uint32_t end, bool unseen)
{
    return !joining->pieces->items.items[end / 2].closed && joining->ends[end].partner == NO_END &&
           !(unseen && joining->ends[end].at_corner);
}

static bool match_ends(const Joining *joining, bool unseen)
{
    const Frame *frame = joining->frame;
    const float reach = unseen ? UNSEEN_GAP * detail_of(frame) : DRAWN_GAP;
    PieceEnd *ends = joining->ends;
    LIST(Match) matches = {0};
    Buckets buckets;
    bool ok = buckets_init(frame->memory, &buckets, joining->end_count, reach);
    for (uint32_t i = 0; ok && i < joining->end_count; i++) {
        if (!is_free(joining, i, unseen))
            continue;
        FOR_EACH_NEARBY(near, &buckets, ends[i].at, reach)
        {
            PieceEnd *a = &ends[i], *b = &ends[near.item];
            const float distance = glms_vec2_distance(a->at, b->at);
            if (distance > reach || (near.item / 2 == i / 2 && a->length < 2 * distance + 3))
                continue;
            if (distance < 1.5f * TOUCHING && depth_between(frame, a, b) < SAME_DEPTH)
                a->at_corner = b->at_corner = true;
            const float cost = cost_of_join(frame, a, b, unseen);
            if (cost < INFINITY)
                ok = ok && LIST_APPEND(frame->memory, matches, (Match){cost, {i, near.item}});
        }
        buckets_add(&buckets, i, ends[i].at);
    }
    if (ok && matches.count)
        qsort(matches.items, matches.count, sizeof *matches.items, compare_matches);
    for (size_t i = 0; ok && i < matches.count; i++) {
        const uint32_t *pair = matches.items[i].ends;
        PieceEnd *a = &ends[pair[0]], *b = &ends[pair[1]];
        if (a->partner != NO_END || b->partner != NO_END)
            continue;
        a->partner = pair[1], b->partner = pair[0];
        a->gap = b->gap =
            unseen ? ramp_between(glms_vec2_distance(a->at, b->at), DRAWN_GAP, reach) : 0;
    }
    buckets_free(frame->memory, &buckets);
    memory_free(frame->memory, matches.items);
    return ok;
}

/* Adds a piece from one of its ends, without what overlaps the piece before. */
static bool add_piece(const Joining *joining, uint32_t from, Chains *chains)
{
    const Chain *piece = &joining->pieces->items.items[from / 2];
    const ChainLink *links = joining->pieces->links.items + piece->first;
    const PieceEnd *end = &joining->ends[from];
    const PieceEnd *before = end->partner == NO_END ? NULL : &joining->ends[end->partner];
    bool ok = true, has_begun = false;
    for (size_t i = 0; ok && i < piece->count; i++) {
        const LinePoint *point = links[from % 2 ? piece->count - 1 - i : i].point;
        if (!has_begun && before && i + 1 < piece->count) {
            const vec2s step = glms_vec2_sub(place_of(point), before->at);
            if (glms_vec2_dot(step, heading(end->way, before->way)) < 0 &&
                glms_vec2_norm(step) <= DRAWN_GAP)
                continue;
        }
        ok = chains_add_link(joining->frame->memory, chains, point, has_begun ? 0 : end->gap);
        has_begun = true;
    }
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

bool join_pieces(const Frame *frame, const Chains *pieces, Chains *chains)
{
    const uint32_t count = 2 * (uint32_t)pieces->items.count;
    const Joining joining = {frame, pieces, memory_alloc(frame->memory, count, sizeof(PieceEnd)),
                             count};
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
    bool ok = match_ends(&joining, false) && match_ends(&joining, true);
    /* What is left after the chains that have ends is loops. */
    for (int loops = 0; loops < 2; loops++)
        for (uint32_t i = 0; ok && i < count; i++)
            if (!joining.ends[i].is_used && (loops || joining.ends[i].partner == NO_END))
                ok = add_chain(&joining, i, chains);
    memory_free(frame->memory, joining.ends);
    return ok;
}
