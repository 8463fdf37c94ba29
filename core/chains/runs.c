/* Four neighbouring samples make a cell, as in marching squares. Each point lies on the border of
 * two cells, and a cell with exactly two points has one line through it. */
#include "core/chains/runs.h"

/* In pixels: the least spacing that is kept, and the length over which a turn back is seen. */
#define SPACING 0.6f
#define HAIRPIN_LENGTH 1.5f
#define HAIRPIN_COSINE (-0.5f)

/* A side is twice a point's number, plus 1 for the cell after it rather than before. */
#define NO_SIDE UINT32_MAX

static int cell_along(const LinePoint *points, uint32_t side, bool rows)
{
    const LinePoint *point = &points[side / 2];
    const bool before = side % 2 == 0 && point->site.downwards != rows;
    return (rows ? point->site.row : point->site.column) - before;
}

static bool sort_sides(const Memory *memory, const LinePoint *points, const uint32_t *sides,
                       uint32_t *sorted, size_t count, bool rows)
{
    int low = INT32_MAX, high = INT32_MIN;
    for (uint32_t side = 0; side < count; side++) {
        low = min_int(low, cell_along(points, side, rows));
        high = max_int(high, cell_along(points, side, rows));
    }
    const size_t range = (size_t)(high - low) + 1;
    uint32_t *starts = memory_zeroed(memory, range + 1, sizeof *starts);
    if (!starts)
        return false;
    for (uint32_t side = 0; side < count; side++)
        starts[cell_along(points, side, rows) - low + 1]++;
    for (size_t i = 1; i < range; i++)
        starts[i] += starts[i - 1];
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t side = sides ? sides[i] : i;
        sorted[starts[cell_along(points, side, rows) - low]++] = side;
    }
    memory_free(memory, starts);
    return true;
}

static bool share_cell(const LinePoint *points, uint32_t a, uint32_t b)
{
    return cell_along(points, a, false) == cell_along(points, b, false) &&
           cell_along(points, a, true) == cell_along(points, b, true);
}

/* For each side, the one across its cell. NULL if memory ran out. */
static uint32_t *pair_sides(const Memory *memory, const LinePoints *points)
{
    const size_t count = 2 * points->count;
    uint32_t *across = memory_alloc(memory, count, sizeof *across);
    uint32_t *sorted = memory_alloc(memory, count, sizeof *sorted);
    const bool ok = across && sorted &&
                    sort_sides(memory, points->items, NULL, across, count, false) &&
                    sort_sides(memory, points->items, across, sorted, count, true);
    for (size_t first = 0, end = 0; ok && first < count; first = end) {
        while (end < count && share_cell(points->items, sorted[first], sorted[end]))
            across[sorted[end++]] = NO_SIDE;
        if (end - first == 2) {
            across[sorted[first]] = sorted[first + 1];
            across[sorted[first + 1]] = sorted[first];
        }
    }
    memory_free(memory, sorted);
    if (!ok)
        memory_free(memory, across);
    return ok ? across : NULL;
}

typedef LIST(const LinePoint *) Walk;

static bool step_to(const Memory *memory, Walk *walk, const LinePoint *point, bool is_last)
{
    const bool is_near = walk->count && glms_vec2_distance2(place_of(walk->items[walk->count - 1]),
                                                            place_of(point)) < SPACING * SPACING;
    if (is_near && !is_last)
        return true;
    walk->count -= is_near && walk->count > 1;
    return LIST_APPEND(memory, *walk, point);
}

static vec2s way_from(const Walk *walk, bool closed, size_t at, bool forwards)
{
    const size_t count = walk->count;
    const size_t most = closed ? count / 2 : forwards ? count - 1 - at : at;
    const vec2s from = place_of(walk->items[at]);
    vec2s to = from;
    for (size_t i = 1; i <= most && glms_vec2_distance2(from, to) < glm_pow2(HAIRPIN_LENGTH); i++)
        to = place_of(walk->items[(forwards ? at + i : at + count - i) % count]);
    return heading(from, to);
}

static float bend_cosine(const Walk *walk, bool closed, size_t at)
{
    return -glms_vec2_dot(way_from(walk, closed, at, false), way_from(walk, closed, at, true));
}

static bool is_hairpin(const Walk *walk, bool closed, size_t at)
{
    const float cosine = bend_cosine(walk, closed, at);
    return cosine < HAIRPIN_COSINE &&
           cosine <= bend_cosine(walk, closed, (at + walk->count - 1) % walk->count) &&
           cosine < bend_cosine(walk, closed, (at + 1) % walk->count);
}

/* The outline of a sliver goes there and back. Cut in two, one half can be dropped as a double. */
static bool add_walk(const Memory *memory, Walk *walk, bool closed, Chains *runs)
{
    const size_t count = walk->count;
    size_t start = 0;
    while (closed && start < count && !is_hairpin(walk, closed, start))
        start++;
    const bool stays_closed = closed && start == count;
    bool ok = true;
    for (size_t i = 0; ok && i < count + (closed && !stays_closed); i++) {
        const size_t at = (start + i) % count;
        ok = chains_add_link(memory, runs, walk->items[at], 0);
        if (ok && !stays_closed && i > 0 && i < count && is_hairpin(walk, closed, at))
            ok = chains_finish(memory, runs, (Chain){0}) &&
                 chains_add_link(memory, runs, walk->items[at], 0);
    }
    walk->count = 0;
    return ok && chains_finish(memory, runs, (Chain){.closed = stays_closed});
}

bool runs_between_samples(const Memory *memory, const LinePoints *points, Chains *runs)
{
    if (!points->count)
        return true;
    uint32_t *across = pair_sides(memory, points);
    bool *taken = memory_zeroed(memory, points->count, sizeof *taken);
    Walk walk = {0};
    bool ok = across && taken;
    /* What is left after the runs that have ends is loops. */
    for (int closed = 0; closed < 2; closed++)
        for (uint32_t start = 0; ok && start < 2 * points->count; start++) {
            if (taken[start / 2] || (!closed && across[start] != NO_SIDE))
                continue;
            for (uint32_t side = start; ok && side != NO_SIDE && !taken[side / 2];) {
                const LinePoint *point = &points->items[side / 2];
                taken[side / 2] = true;
                side = across[side ^ 1];
                ok = step_to(memory, &walk, point, side == NO_SIDE);
            }
            ok = ok && add_walk(memory, &walk, closed, runs);
        }
    memory_free(memory, walk.items);
    memory_free(memory, taken);
    memory_free(memory, across);
    return ok;
}

bool runs_along_edges(const Memory *memory, const LinePoints *points, Chains *runs)
{
    Walk walk = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < points->count; i++) {
        const LinePoint *point = &points->items[i];
        const bool is_last = i + 1 == points->count || point[1].starts_run;
        const bool closed = is_last && walk.count > 2 &&
                            glms_vec2_distance(place_of(walk.items[0]), place_of(point)) < 0.01f;
        ok = closed || step_to(memory, &walk, point, is_last);
        if (ok && is_last)
            ok = add_walk(memory, &walk, closed, runs);
    }
    memory_free(memory, walk.items);
    return ok;
}
