#include "core/stage/glow.h"

#include "core/stage/glow_patches.h"

/* Hues that differ by less than this in every channel are one light. */
#define SAME_HUE 0.3f

static float hue_gap(vec3s a, vec3s b)
{
    const vec3s gap = glms_vec3_sub(a, b);
    return glms_vec3_max(glms_vec3_maxv(gap, glms_vec3_negate(gap)));
}

static int nearest_hue(const Glow *glow, vec3s hue, float *gap)
{
    int nearest = 0;
    *gap = INFINITY;
    for (int i = 0; i < glow->hue_count; i++)
        if (hue_gap(hue, glow->hues[i].color) < *gap)
            *gap = hue_gap(hue, glow->hues[nearest = i].color);
    return nearest;
}

/* Each new hue is that of the strongest patch that no earlier one is near. */
static void choose_hues(Glow *glow)
{
    for (glow->hue_count = 0; glow->hue_count < MAX_GLOW_HUES;) {
        const GlowPatch *strongest = NULL;
        float gap = 0;
        for (size_t i = 0; i < glow->patches.count; i++) {
            const GlowPatch *patch = &glow->patches.items[i];
            nearest_hue(glow, patch->hue, &gap);
            if (gap > SAME_HUE && (!strongest || patch->power > strongest->power))
                strongest = patch;
        }
        if (!strongest)
            return;
        glow->hues[glow->hue_count++] = (GlowHue){strongest->hue};
    }
}

static GlowCluster gather(const GlowPatch *all, int32_t first, int32_t count, Box *bounds)
{
    const GlowPatch *patches = all + first;
    GlowCluster cluster = {.first = first, .count = count};
    float power = 0, even = 0, spread = 0;
    *bounds = (Box){patches->position, patches->position};
    for (int32_t i = 0; i < count; i++) {
        power += patches[i].power;
        cluster.centre =
            glms_vec3_lerp(cluster.centre, patches[i].position, patches[i].power / power);
        *bounds = (Box){glms_vec3_minv(bounds->low, patches[i].position),
                        glms_vec3_maxv(bounds->high, patches[i].position)};
    }
    /* One side's max(n.w, 0) is (|n.w| + n.w) / 2, and the mean of |n.w| is near the root of the
     * mean of its square. */
    vec3s squares = {{0}}, products = {{0}};
    for (int32_t i = 0; i < count; i++) {
        const GlowPatch *patch = &patches[i];
        const vec3s n = patch->normal;
        const float share = patch->power / power, both = patch->one_sided ? share / 2 : share;
        spread += share * (glms_vec3_distance2(patch->position, cluster.centre) + patch->area / 6);
        even += both;
        squares = glms_vec3_muladds(glms_vec3_mul(n, n), both, squares);
        products = glms_vec3_muladds((vec3s){{n.x * n.y, n.y * n.z, n.z * n.x}}, both, products);
        cluster.lean = glms_vec3_muladds(n, (share - both) * power, cluster.lean);
    }
    /* That root is exact for a plane, and too large by 0.577 / 0.5 for a ball. */
    const float flatness =
        (glms_vec3_norm2(squares) + 2 * glms_vec3_norm2(products)) / (even * even);
    cluster.power = power * even * (1 - 0.2f * (1 - flatness));
    cluster.squares = glms_vec3_divs(squares, even);
    cluster.products = glms_vec3_scale(products, 2 / even);
    cluster.spread = spread;
    return cluster;
}

/* Moves those below the middle of the longest side to the front, and returns how many they are. */
static int32_t split(GlowPatch *patches, int32_t count, Box bounds)
{
    const vec3s size = glms_vec3_sub(bounds.high, bounds.low);
    const int axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
    const float middle = box_centre(bounds).raw[axis];
    int32_t below = 0;
    for (int32_t i = 0; i < count; i++)
        if (patches[i].position.raw[axis] < middle) {
            const GlowPatch moved = patches[i];
            patches[i] = patches[below];
            patches[below++] = moved;
        }
    return below && below < count ? below : count / 2;
}

/* A cluster's first child comes right after it. */
/* NOLINTNEXTLINE(misc-no-recursion): bounded by MAX_GLOW_DEPTH */
static void add_clusters(Glow *glow, int32_t first, int32_t count, int depth)
{
    Box bounds;
    const size_t index = glow->clusters.count++;
    glow->clusters.items[index] = gather(glow->patches.items, first, count, &bounds);
    if (count == 1 || depth == MAX_GLOW_DEPTH)
        return;
    const int32_t below = split(glow->patches.items + first, count, bounds);
    add_clusters(glow, first, below, depth + 1);
    glow->clusters.items[index].second = (int32_t)glow->clusters.count;
    add_clusters(glow, first + below, count - below, depth + 1);
}

/* Moves the hue's patches to `first`, gives it its tree, and returns where they end. */
static int32_t plant_tree(Glow *glow, int index, int32_t first, GlowHue *hue)
{
    GlowPatch *patches = glow->patches.items;
    int32_t end = first;
    vec3s color = {{0}};
    float gap = 0, reach = 0;
    for (size_t i = (size_t)first; i < glow->patches.count; i++)
        if (nearest_hue(glow, patches[i].hue, &gap) == index) {
            const GlowPatch moved = patches[i];
            patches[i] = patches[end];
            patches[end++] = moved;
            color = glms_vec3_muladds(moved.hue, moved.power, color);
            hue->power += moved.power;
        }
    hue->color = color;
    hue->root = (int32_t)glow->clusters.count;
    add_clusters(glow, first, end - first, 0);
    hue->centre = glow->clusters.items[hue->root].centre;
    for (int32_t i = first; i < end; i++)
        reach = glm_max(reach, glms_vec3_distance(patches[i].position, hue->centre) +
                                   sqrtf(patches[i].area));
    hue->radius = reach;
    return end;
}

bool stage_glow(Stage *stage, Scene *scene)
{
    Glow *glow = &stage->glow;
    glow->clusters.count = 0;
    glow->hue_count = 0;
    if (!cut_glow_patches(stage, &scene->memory) ||
        !LIST_RESERVE(&scene->memory, glow->clusters, 2 * glow->patches.count))
        return false;
    choose_hues(glow);
    GlowHue hues[MAX_GLOW_HUES] = {0};
    for (int32_t i = 0, first = 0; i < glow->hue_count; i++)
        first = plant_tree(glow, i, first, &hues[i]);
    memcpy(glow->hues, hues, sizeof hues);
    return true;
}
