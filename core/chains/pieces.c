/* The widest and longest runs go first, and each later one keeps only what is new. Whatever the
 * order, a line gives way to a nearer one that it passes behind. */
#include "core/chains/pieces.h"

#include "core/chains/crumbs.h"

#include <stdlib.h>

/* In pixels. */
#define SHORTEST_RUN 3.0f
#define SHORTEST_PIECE 1.0f
#define LONGEST_CROSSING 8.0f /* of another line, which it must not be cut by */
#define LONGEST_MEETING 1.3f  /* of its end with another line */

/* In pixels at 1080 rows: a short piece that stays this near to another is a facet of it. */
#define LONGEST_SPUR 10.0f
#define SPUR_REACH 2.0f

typedef struct Rank {
    const Chain *run;
    int width_class;
    float length;
} Rank;

typedef struct Laying {
    const Memory *memory;
    float detail;
    const Camera *camera;
    Cover *cover;
    Cover all; /* of every run, laid or not */
    Crumbs crumbs;
    Chains *pieces;
    LIST(bool) doubled; /* for each link of the run in hand */
} Laying;

static int compare_ranks(const void *first, const void *second)
{
    const Rank *a = first, *b = second;
    if (a->width_class != b->width_class)
        return b->width_class - a->width_class;
    if (a->length != b->length)
        return a->length > b->length ? -1 : 1;
    return (a->run > b->run) - (a->run < b->run);
}

static Rank rank_of(const Chain *run, const ChainLink *links)
{
    float radius = 0;
    for (size_t i = 0; i < run->count; i++)
        radius += links[i].point->edge.radius / (float)run->count;
    return (Rank){run, (int)floorf(2 * log2f(glm_max(radius, 1e-3f))),
                  length_of_links(links, run->count)};
}

/* A piece that never leaves the ink of others would only roughen it. */
static bool adds_ink(const Laying *laying, const ChainLink *links, size_t count, float length)
{
    const float least = length < LONGEST_SPUR * laying->detail ? SPUR_REACH * laying->detail : 1.1f;
    for (size_t i = 0; i < count; i++) {
        const LinePoint *point = links[(i + count / 2) % count].point;
        if (!is_covered(laying->cover, point, glm_max(glm_min(point->edge.radius, 2), least)))
            return true;
    }
    return false;
}

static bool finish_piece(Laying *laying, bool closed)
{
    Chains *pieces = laying->pieces;
    if (pieces->links.count == pieces->first_loose)
        return true;
    if (!closed && !crumbs_follow(laying->memory, &laying->crumbs, laying->cover, pieces))
        return false;
    const ChainLink *links = pieces->links.items + pieces->first_loose;
    const size_t count = pieces->links.count - pieces->first_loose;
    const float length = length_of_links(links, count);
    if (length < SHORTEST_PIECE || !adds_ink(laying, links, count, length)) {
        pieces->links.count = pieces->first_loose;
        return true;
    }
    cover_add(laying->cover, links, count);
    return chains_finish(laying->memory, pieces, (Chain){.closed = closed});
}

/* Marks the links that run along another line, but not those that only cross or meet it. */
static void find_doubles(const Laying *laying, const Chain *run, const ChainLink *links,
                         bool *doubled)
{
    for (size_t i = 0; i < run->count; i++)
        doubled[i] = is_covered(laying->cover, links[i].point, SAME_LINE) ||
                     is_behind(&laying->all, laying->camera, &links[i]);
    for (size_t first = 0, end = 0; first < run->count; first = end) {
        while (end < run->count && doubled[end] == doubled[first])
            end++;
        const bool at_end = !run->closed && (first == 0 || end == run->count);
        if (doubled[first] && length_of_links(links + first, end - first) <
                                  (at_end ? LONGEST_MEETING : LONGEST_CROSSING))
            memset(doubled + first, 0, end - first);
    }
}

static bool lay_run(Laying *laying, const Chain *run, const ChainLink *links)
{
    if (!LIST_RESERVE(laying->memory, laying->doubled, run->count))
        return false;
    bool *doubled = laying->doubled.items;
    find_doubles(laying, run, links, doubled);
    size_t start = 0;
    while (run->closed && start < run->count && !doubled[start])
        start++;
    bool ok = true;
    for (size_t i = 0; ok && i < run->count; i++) {
        const size_t at = (start + i) % run->count;
        ok = doubled[at] ? finish_piece(laying, false)
                         : chains_add_link(laying->memory, laying->pieces, links[at].point, 0);
    }
    return ok && finish_piece(laying, start == run->count);
}

static bool lay_crumb(Laying *laying, size_t index)
{
    const LinePoint *crumb = laying->crumbs.points.items[index];
    laying->crumbs.points.items[index] = NULL;
    return !crumb || is_covered(laying->cover, crumb, SAME_LINE) ||
           (chains_add_link(laying->memory, laying->pieces, crumb, 0) &&
            finish_piece(laying, false));
}

bool lay_pieces(const Frame *frame, const Chains *runs, Cover *cover, Chains *pieces)
{
    const Memory *memory = frame->memory;
    Laying laying = {.memory = memory,
                     .detail = glm_min(detail_of(frame), 4),
                     .camera = &frame->camera,
                     .cover = cover,
                     .pieces = pieces};
    LIST(Rank) ranks = {0};
    const bool in_sight = runs->links.count && !runs->links.items->point->is_hidden;
    bool ok = cover_init(memory, &laying.all, in_sight ? runs->links.count : 0);
    for (size_t i = 0; ok && i < runs->items.count; i++)
        cover_add(&laying.all, runs->links.items + runs->items.items[i].first,
                  runs->items.items[i].count);
    for (size_t i = 0; ok && i < runs->items.count; i++) {
        const Chain *run = &runs->items.items[i];
        const ChainLink *links = runs->links.items + run->first;
        const Rank rank = rank_of(run, links);
        if (rank.length >= SHORTEST_RUN)
            ok = LIST_APPEND(memory, ranks, rank);
        for (size_t k = 0; ok && rank.length < SHORTEST_RUN && k < run->count; k++)
            ok = is_behind(&laying.all, laying.camera, &links[k]) ||
                 LIST_APPEND(memory, laying.crumbs.points, links[k].point);
    }
    ok = ok && crumbs_index(frame, &laying.crumbs);
    if (ok && ranks.count)
        qsort(ranks.items, ranks.count, sizeof *ranks.items, compare_ranks);
    for (size_t i = 0; ok && i < ranks.count && !atomic_load(frame->cancel); i++)
        ok = lay_run(&laying, ranks.items[i].run, runs->links.items + ranks.items[i].run->first);
    for (size_t i = 0; ok && i < laying.crumbs.points.count && !atomic_load(frame->cancel); i++)
        ok = lay_crumb(&laying, i);
    crumbs_free(memory, &laying.crumbs);
    cover_free(memory, &laying.all);
    memory_free(memory, laying.doubled.items);
    memory_free(memory, ranks.items);
    return ok;
}
