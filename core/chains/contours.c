#include "core/chains/contours.h"

#include "core/chains/features.h"

#include <stdlib.h>

/* In pixels. */
#define SPOT_SPACING 1.25f

/* An end is twice a feature's number, plus 1 for its second vertex. */
#define NO_END UINT32_MAX

/* A point in the picture, before x and y are divided by w. All four are linear along an edge. */
typedef struct Projected {
    double x, y, w, depth;
} Projected;

typedef struct Spotting {
    const Frame *frame;
    Rect bounds;
    const Instance *instance;
    const Mesh *mesh;
    EdgeSpots *spots;
    bool is_broken; /* the next spot does not go on from the last */
} Spotting;

static Projected project(const Spotting *spotting, uint32_t corner)
{
    const Camera *camera = &spotting->frame->camera;
    const vec3s local = vec3_of(attribute_at(&spotting->mesh->points, corner));
    const vec3s offset =
        glms_vec3_sub(transform_point(&spotting->instance->to_world, local), camera->position);
    const float depth = glms_vec3_dot(offset, camera->forward), w = camera->perspective ? depth : 1;
    const vec3s in_frame = glms_vec3_muladds(camera->corner, -w, offset);
    return (Projected){glms_vec3_dot(in_frame, camera->right) / glms_vec3_norm2(camera->right),
                       glms_vec3_dot(in_frame, camera->down) / glms_vec3_norm2(camera->down), w,
                       depth};
}

static Projected between(Projected a, Projected b, double share)
{
    return (Projected){a.x + (b.x - a.x) * share, a.y + (b.y - a.y) * share,
                       a.w + (b.w - a.w) * share, a.depth + (b.depth - a.depth) * share};
}

/* Narrows `shares` to where a quantity that goes from `a` to `b` is not negative. */
static void clip(double a, double b, double shares[2])
{
    if (!(a >= 0) && !(b >= 0))
        shares[1] = -1;
    else if (a < 0)
        shares[0] = fmax(shares[0], a / (a - b));
    else if (b < 0)
        shares[1] = fmin(shares[1], a / (a - b));
}

static bool clip_to_view(const Spotting *spotting, Projected a, Projected b, double shares[2])
{
    const Camera *camera = &spotting->frame->camera;
    const Rect bounds = spotting->bounds;
    const double least_w = 1e-6 * fmax(a.w, b.w) + 1e-30;
    clip(a.w - least_w, b.w - least_w, shares);
    clip(a.depth - camera->clip_start, b.depth - camera->clip_start, shares);
    clip(camera->clip_end - a.depth, camera->clip_end - b.depth, shares);
    clip(a.x - bounds.x0 * a.w, b.x - bounds.x0 * b.w, shares);
    clip(a.y - bounds.y0 * a.w, b.y - bounds.y0 * b.w, shares);
    clip(bounds.x1 * a.w - a.x, bounds.x1 * b.w - b.x, shares);
    clip(bounds.y1 * a.w - a.y, bounds.y1 * b.w - b.y, shares);
    return shares[0] < shares[1];
}

static bool add_spots(Spotting *spotting, const Feature *feature, bool backwards)
{
    const uint32_t from = backwards ? next_corner(feature->corner) : feature->corner;
    const uint32_t to = backwards ? feature->corner : next_corner(feature->corner);
    const Projected start = project(spotting, from), end = project(spotting, to);
    double shares[2] = {0, 1};
    const bool shows = clip_to_view(spotting, start, end, shares);
    const Projected a = between(start, end, shares[0]), b = between(start, end, shares[1]);
    const double length = shows ? hypot(b.x / b.w - a.x / a.w, b.y / b.w - a.y / a.w) : NAN;
    spotting->is_broken |= shares[0] > 0;
    if (!(length < 4.0 * INK_MAX_PICTURE_SIZE)) {
        spotting->is_broken = true;
        return true;
    }
    const size_t steps = (size_t)(length / SPOT_SPACING) + 1;
    if (!LIST_RESERVE(spotting->frame->memory, *spotting->spots, steps + 1))
        return false;
    for (size_t i = !spotting->is_broken; i <= steps; i++) {
        const double seen = (double)i / (double)steps;
        const double share = seen * a.w / (seen * a.w + (1 - seen) * b.w);
        const Projected at = between(a, b, share);
        float weights[3] = {0};
        weights[to % 3] = (float)(shares[0] + (shares[1] - shares[0]) * share);
        weights[from % 3] = 1 - weights[to % 3];
        spotting->spots->items[spotting->spots->count++] = (EdgeSpot){.x = (float)(at.x / at.w),
                                                                      .y = (float)(at.y / at.w),
                                                                      .depth = (float)at.depth,
                                                                      .primitive = from / 3,
                                                                      .u = weights[1],
                                                                      .v = weights[2],
                                                                      .kind = feature->kind,
                                                                      .strength = feature->strength,
                                                                      .starts_run = i == 0};
    }
    spotting->is_broken = shares[1] < 1;
    return true;
}

static int compare_keys(const void *first, const void *second)
{
    const uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;
    return (a > b) - (a < b);
}

/* Gives each end the one other at its vertex, if there is just one. */
static void pair_ends(const Features *features, uint64_t *keys, uint32_t *partners)
{
    const size_t count = 2 * features->count;
    for (size_t end = 0; end < count; end++)
        keys[end] = (uint64_t)features->items[end / 2].vertices[end % 2] << 32 | end;
    qsort(keys, count, sizeof *keys, compare_keys);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && keys[end] >> 32 == keys[first] >> 32)
            partners[(uint32_t)keys[end++]] = NO_END;
        if (end - first == 2) {
            partners[(uint32_t)keys[first]] = (uint32_t)keys[first + 1];
            partners[(uint32_t)keys[first + 1]] = (uint32_t)keys[first];
        }
    }
}

bool find_contours(const Frame *frame, Rect bounds, int32_t instance, const MeshEdges *edges,
                   EdgeSpots *spots)
{
    const Memory *memory = frame->memory;
    const Instance *placed = &frame->stage->instances.items[instance];
    Spotting spotting = {frame, bounds, placed, frame->stage->objects.items[placed->object].mesh,
                         spots};
    Features features = {0};
    bool ok = find_features(frame, placed, edges, &features);
    uint64_t *keys = memory_alloc(memory, 2 * features.count, sizeof *keys);
    uint32_t *partners = memory_alloc(memory, 2 * features.count, sizeof *partners);
    bool *taken = memory_zeroed(memory, features.count, sizeof *taken);
    ok = ok && keys && partners && taken;
    if (ok)
        pair_ends(&features, keys, partners);
    spots->count = 0;
    /* What is left after the runs that have ends is loops. */
    for (int loops = 0; loops < 2; loops++)
        for (uint32_t start = 0; ok && start < 2 * features.count; start++) {
            if (!loops && partners[start] != NO_END)
                continue;
            spotting.is_broken = true;
            for (uint32_t end = start; ok && end != NO_END && !taken[end / 2];
                 end = partners[end ^ 1]) {
                taken[end / 2] = true;
                ok = add_spots(&spotting, &features.items[end / 2], end % 2);
            }
        }
    memory_free(memory, taken);
    memory_free(memory, partners);
    memory_free(memory, keys);
    memory_free(memory, features.items);
    return ok;
}
