/* Soft shadows, with few rays where they cannot matter and many along the edge of a band. */
#ifndef CORE_KERNEL_SHADOWS_PENUMBRA_H
#define CORE_KERNEL_SHADOWS_PENUMBRA_H

#include "core/kernel/shadows/shadow_corners.h"

/* A penumbra that changes by less than this across a packet is as good as linear there. */
#define WIDE_PENUMBRA 0.25f
/* As COARSE_ERROR, for half of the coarse points where all agree and where not, and for one set. */
#define GLIMPSE_ERROR 0.15f
#define HALF_ERROR 0.2f
#define SET_ERROR 0.3f
/* A penumbra that changes by more than this in a pixel is too narrow for that error to show. */
#define STEEP_PENUMBRA 0.15f

/* Three lanes, far apart, and every lane's position as a blend of theirs. */
typedef struct Anchors {
    vfloat weights[2]; /* of the second and third */
    vint mask;
    int lanes[3];
} Anchors;

INLINE int largest_lane(vfloat values, vint lanes)
{
    int best = first_lane(lanes);
    FOR_EACH_LANE (lane, lane_bits(lanes))
        best = values[lane] > values[best] ? lane : best;
    return best;
}

/* False if the lanes are too few to gain from it, or do not lie near one plane. */
static bool find_anchors(const Surface *s, vint lanes, Anchors *anchors)
{
    if (count_lanes(lanes) < 4)
        return false;
    const int a = first_lane(lanes);
    const vvec offset = sub(s->position, splat3(lane3(s->position, a)));
    const int b = largest_lane(dot(offset, offset), lanes);
    const vvec first = splat3(lane3(offset, b));
    const vfloat size = at_least(dot(first, first), 1e-36f),
                 along_first = dot(offset, first) / size;
    const vvec aside = along(offset, first, -along_first);
    const int c = largest_lane(dot(aside, aside), lanes);
    const vvec second = splat3(lane3(aside, c));
    const vfloat height = dot(second, second);
    const vfloat along_second = only(height > 0.01f * size, dot(aside, second) / height);
    const vvec rest = along(aside, second, -along_second);
    *anchors = (Anchors){{along_first - along_second * along_first[c], along_second},
                         mask_of(1u << a | 1u << b | 1u << c),
                         {a, b, c}};
    return !any(lanes & (dot(rest, rest) > 0.02f * size));
}

INLINE vfloat spread_from(const Anchors *anchors, vfloat values)
{
    const float first = values[anchors->lanes[0]];
    return saturate(first + anchors->weights[0] * (values[anchors->lanes[1]] - first) +
                    anchors->weights[1] * (values[anchors->lanes[2]] - first));
}

INLINE float range_of(vfloat values, vint lanes)
{
    return values[largest_lane(values, lanes)] - values[largest_lane(-values, lanes)];
}

/* From the first lane to the last. */
INLINE float pixels_across(const Surface *s, vint lanes)
{
    return glm_max(range_of(s->path->x, lanes), range_of(s->path->y, lanes));
}

/* The lanes that need a closer look, where the penumbra is wide enough for that to show. */
static vint near_band_edge(const Surface *s, const BandEdges *edges, vfloat seen, vint lanes)
{
    if (range_of(seen, lanes) > STEEP_PENUMBRA * pixels_across(s, lanes))
        return splat_int(0);
    return lanes & may_change_band(edges, seen, COARSE_ERROR);
}

/* In a narrow penumbra each sample needs few rays: the pixel has many, or is about to get them. */
static int sets_needed(const Tracer *tracer, float range)
{
    if (tracer->purpose == FOR_DATA || tracer->purpose == FOR_PROBE || tracer->frame->side < 4 ||
        tracer->stage->params.shadow_samples < 8 * POINT_SETS)
        return POINT_SETS;
    return range > 0.6f ? 1 : range > 0.35f ? 2 : POINT_SETS;
}

/* Takes up to `sets` of the points, but no more in a lane that is known to be within a band. */
static void survey_as_needed(LightShare *measure, const BandEdges *edges, vint lanes, int sets,
                             Tally *tally)
{
    const bool staggered = sets < POINT_SETS;
    if (!edges->is_flat || measure->coarse_count < 8 * POINT_SETS) {
        survey(measure, lanes, sets == 1 ? 0x1 : sets == 2 ? 0x5 : 0xf, staggered, tally);
        return;
    }
    survey(measure, lanes, 0x1, staggered, tally);
    lanes &= ~within_band(edges, share_of(*tally), SET_ERROR);
    if (sets > 1)
        survey(measure, lanes, 0x4, staggered, tally);
    if (sets > 2)
        survey(measure, lanes & ~within_band(edges, share_of(*tally), HALF_ERROR), 0xa, staggered,
               tally);
}

static vfloat measure_penumbra(LightShare *measure, const BandEdges *edges, vint lanes)
{
    const Surface *s = measure->surface;
    Anchors anchors;
    const bool is_plane = find_anchors(s, lanes, &anchors);
    const vint probes = is_plane ? anchors.mask : lanes;
    Tally tally = {0};
    survey(measure, probes, 0x1, false, &tally);
    vfloat seen = is_plane ? spread_from(&anchors, share_of(tally)) : share_of(tally);
    const float range = range_of(seen, probes);
    const bool is_partial = any(probes & (seen > 0) & (seen < 1));
    if (range <= WIDE_PENUMBRA && is_partial && is_within_band(edges, seen, SET_ERROR, lanes) &&
        measure->coarse_count >= 8 * POINT_SETS)
        return seen;
    const int sets = sets_needed(measure->tracer, range);
    if (sets < POINT_SETS) {
        tally = (Tally){0};
        survey_as_needed(measure, edges, lanes, sets, &tally);
        return share_of(tally);
    }
    survey(measure, probes, 0xe, false, &tally);
    seen = share_of(tally);
    if (is_plane && range_of(seen, probes) <= WIDE_PENUMBRA &&
        any(probes & (seen > 0) & (seen < 1))) {
        seen = spread_from(&anchors, seen);
        const Asking asking = {
            lanes, edges,
            tolerance_for(measure->tracer, range_of(seen, lanes), pixels_across(s, lanes))};
        return any(near_band_edge(s, edges, seen, lanes))
                   ? spread_from(&anchors, measure_finely(measure, &asking, probes))
                   : seen;
    }
    if (is_plane)
        survey_as_needed(measure, edges, lanes & ~probes, POINT_SETS, &tally);
    seen = share_of(tally);
    const vint unsure = near_band_edge(s, edges, seen, lanes) & (seen > 0) & (seen < 1);
    return any(unsure)
               ? choose(unsure, measure_finely(measure, &(Asking){unsure, edges}, unsure), seen)
               : seen;
}

static vfloat meter_light(const Tracer *tracer, const Surface *s, const Light *light,
                          const ShadowStart *start, vint lanes, float tolerance, float reach)
{
    LightShare measure;
    light_share_init(&measure, tracer, s, light, start);
    measure.reach = reach;
    Tally tally = {0};
    survey(&measure, lanes, 0xf, false, &tally);
    const vfloat seen = share_of(tally);
    const BandEdges none = {.is_flat = false};
    const Asking asking = {lanes & mask_if(tolerance < COARSE_ERROR) & (seen > 0) & (seen < 1),
                           &none, tolerance};
    return any(asking.lanes)
               ? choose(asking.lanes, measure_finely(&measure, &asking, asking.lanes), seen)
               : seen;
}

/* The width of its narrower side, seen from a lane. A beam comes from too small a part of it. */
static float light_angle(const Incoming *in, int lane)
{
    const Light *light = in->light;
    const float radius = light->type == LIGHT_AREA
                             ? glm_min(glms_vec3_norm(light->side), glms_vec3_norm(light->up))
                             : light->radius;
    return light->narrowing > 0 ? 0
                                : 2 * radius / (light->type == LIGHT_SUN ? 1 : in->distance[lane]);
}

static vfloat soft_shadows(const Tracer *tracer, const Surface *s, const Incoming *in,
                           const ShadowStart *start, vint lanes)
{
    LightShare measure;
    light_share_init(&measure, tracer, s, in->light, start);
    /* Outside a penumbra, this is all that a soft shadow costs. */
    unsigned seen = glimpse(&measure, lanes, 0);
    const bool is_mixed = seen == (SAW_LIGHT | SAW_SHADOW);
    if (!is_mixed && !is_within_band(&in->edges, splat(seen != SAW_SHADOW), GLIMPSE_ERROR, lanes))
        seen |= glimpse(&measure, lanes, 1);
    if (seen != (SAW_LIGHT | SAW_SHADOW))
        return splat(seen != SAW_SHADOW);
    vfloat shares = {0};
    measure.reach = clearance_for(tracer, s, in, lanes, light_angle(in, first_lane(lanes)));
    if (measure.reach > 0 && glimpse(&measure, lanes, 1) == SAW_LIGHT)
        lanes &= ~blend_corners(tracer, s, in, lanes, meter_light, measure.reach, &shares);
    measure.reach = FARTHEST;
    return any(lanes) ? choose(lanes, measure_penumbra(&measure, &in->edges, lanes), shares)
                      : shares;
}

#endif
