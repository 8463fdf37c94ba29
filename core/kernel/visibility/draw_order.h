/* Blended layers in MToon's render order. Paths still meet them nearest first: each only gets the
 * alpha that gives it the share of the colour that it would have, were they drawn in that order. */
#ifndef CORE_KERNEL_VISIBILITY_DRAW_ORDER_H
#define CORE_KERNEL_VISIBILITY_DRAW_ORDER_H

#include "core/kernel/surface/bounce.h"
#include "core/kernel/visibility/nearest_hit.h"

enum { MAX_VEILS = 24 };

/* A blended layer that a ray passes. */
typedef struct Veil {
    float distance, alpha;
    int32_t shader, rank;
} Veil;

typedef struct Veils {
    Search search;
    int counts[LANES];
    Veil items[LANES][MAX_VEILS]; /* in the order in which a path meets them */
} Veils;

INLINE bool in_one_place(float a, float b)
{
    return fabsf(a - b) <= COINCIDENT * a;
}

/* A full list keeps the nearest. */
static void insert_veil(Veil *veils, int *count, Veil veil)
{
    int at = 0;
    for (int i = 0; i < *count; i++) {
        const bool is_level = in_one_place(veil.distance, veils[i].distance);
        if (is_level && veils[i].shader == veil.shader)
            return;
        at += is_level ? veils[i].rank < veil.rank : veils[i].distance < veil.distance;
    }
    if (at == MAX_VEILS)
        return;
    *count = min_int(*count + 1, MAX_VEILS);
    memmove(veils + at + 1, veils + at, (size_t)(*count - 1 - at) * sizeof *veils);
    veils[at] = veil;
}

/* Notes the blended hits, and returns the others that are real. */
static unsigned filter_veils(void *user, const BvhCandidates *found, unsigned lanes)
{
    Veils *veils = user;
    const Search *search = &veils->search;
    const Stage *stage = search->tracer->stage;
    const Hits hits = hits_of(found);
    vint solid = {0};
    FOR_EACH_DISTINCT (instance, hits.instance, mask_of(lanes)) {
        const Object *object = object_of(stage, instance.value);
        Meeting meeting = meeting_of(search->tracer, search->path, &hits, load(found->distance),
                                     instance.value, instance.lanes);
        meeting.distance =
            settle_hit(&stage->instances.items[instance.value], object->mesh->points.values, &hits,
                       search->path, meeting.distance, &meeting.triangles);
        const vint shaders = shaders_of(stage, object, &meeting.triangles);
        FOR_EACH_DISTINCT (group, shaders, instance.lanes) {
            const Shader *shader = &stage->shaders.items[group.value];
            vint rank;
            const vint real = real_lanes(search, &meeting, &group, &rank);
            if (shader->params.surface_alpha_mode != ALPHA_BLEND) {
                solid |= real & mask_if(!shader->is_sheet || shader->params.surface_refract == 0);
            } else if (any(real)) {
                const vfloat alpha = opacity(&meeting, shader, real);
                FOR_EACH_LANE (i, lane_bits(real))
                    insert_veil(veils->items[i], &veils->counts[i],
                                (Veil){meeting.distance[i], alpha[i], group.value, rank[i]});
            }
        }
    }
    return lane_bits(solid);
}

static unsigned filter_all_veils(void *user, const BvhCandidates *found, unsigned lanes)
{
    filter_veils(user, found, lanes);
    return 0;
}

/* The alpha for the layer `own`, given those that the nearer layers got. */
static float alpha_among(const Shader *shaders, Veil *veils, int count, int own)
{
    for (int i = 0; i < count; i++)
        for (int k = i + 1; shaders[veils[i].shader].params.mtoon_z_write && k < count; k++)
            if (veils[i].alpha > 0 && !in_one_place(veils[i].distance, veils[k].distance) &&
                shaders[veils[k].shader].draw_order > shaders[veils[i].shader].draw_order)
                veils[k].alpha = 0;
    float left = 1, share = 0;
    for (int i = 0; i <= own; i++) {
        left -= share;
        share = veils[i].alpha;
        for (int k = 0; k < count; k++) {
            const int later =
                shaders[veils[k].shader].draw_order - shaders[veils[i].shader].draw_order;
            if (later > 0 || (later == 0 && k < i))
                share *= 1 - veils[k].alpha;
        }
    }
    return glm_clamp_zo(share / glm_max(left, 1e-6f));
}

/* Takes a blended surface's own alpha, at a distance along its path. */
OUTLINE vfloat alpha_in_order(const Tracer *tracer, const Surface *s, vfloat distance, vfloat alpha)
{
    const Stage *stage = tracer->stage;
    Path whole = *s->path;
    whole.near = only(whole.bounces == 0, splat(glm_max(tracer->frame->camera.clip_start, 0)));
    whole.behind = splat(0);
    Veils veils;
    veils.search = (Search){tracer, &whole};
    memset(veils.counts, 0, sizeof veils.counts);
    Packet packet;
    intersect(tracer, &packet, aim_path(tracer, &whole, s->lanes, 0, &packet.rays), filter_veils,
              &veils);
    /* Layers that lie on the solid surface may not have been offered once it was found. */
    const vfloat solid = packet.rays.far, far = solid * (1 + COINCIDENT);
    const vint backed =
        aim(&packet.rays, s->lanes & (packet.hits.instance != BVH_MISS), whole.origin,
            whole.direction, solid * (1 - COINCIDENT), far, packet.rays.mask << RAY_SHEET_SHIFT);
    occlude(tracer, &packet.rays, backed, filter_all_veils, &veils);

    const int32_t shader = (int32_t)(s->shader - stage->shaders.items);
    FOR_EACH_LANE (lane, lane_bits(s->lanes)) {
        Veil *items = veils.items[lane];
        int count = 0, own = -1;
        for (; count < veils.counts[lane] && items[count].distance <= far[lane]; count++)
            if (items[count].shader == shader &&
                in_one_place(distance[lane], items[count].distance))
                own = count;
        if (own >= 0 && count > 1)
            alpha[lane] = alpha_among(stage->shaders.items, items, count, own);
    }
    return alpha;
}

#endif
