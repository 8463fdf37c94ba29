/* Radial Tiling: coordinates in the segments of a polygon whose corners are arcs. Where the count
 * of sides has a fraction, the last segment is narrower, and the two corners beside it are odd. */
#ifndef CORE_KERNEL_PATTERNS_RADIAL_TILING_H
#define CORE_KERNEL_PATTERNS_RADIAL_TILING_H

#include "core/kernel/simd/call.h"

/* A corner as one of its segments sees it, with the divider between the two along x. */
typedef struct Corner {
    vfloat bevel; /* the angle from the divider at which the arc ends */
    vfloat roundness;
    vfloat x, y, radius; /* of the arc's circle */
} Corner;

INLINE vfloat slope_of(vfloat angle)
{
    vfloat sine, cosine;
    vsincos(angle, &sine, &cosine);
    return sine / at_least(cosine, 1e-7f);
}

/* `half` is the angle from a segment's divider to its middle. */
INLINE Corner regular_corner(vfloat half, vfloat roundness)
{
    const vfloat bevel = half - vatan2((1 - roundness) * slope_of(half), splat(1));
    return (Corner){only(roundness > 0, bevel), roundness,
                    (1 - roundness) / at_least(vcos(half), 1e-7f), splat(0), roundness};
}

/* Between the last segment and a whole one. Its circle touches both sides. */
INLINE Corner odd_corner(vfloat half, vfloat last_half, vfloat roundness, vint in_last)
{
    vfloat sine, cosine, last_sine, last_cosine;
    vsincos(half, &sine, &cosine);
    vsincos(last_half, &last_sine, &last_cosine);
    const vfloat last_slope = last_sine / last_cosine, straight = (1 - roundness) * last_slope;
    const vfloat radius = roundness * last_slope / slope_of((half + last_half) * 0.5f);
    const vfloat x = (1 - radius) * last_cosine + straight * last_sine;
    const vfloat y = straight * last_cosine - (1 - radius) * last_sine;
    const vfloat outer = only(roundness > 0, vatan2(y + radius * sine, x + radius * cosine));
    /* The whole segment sees it at the size at which its own side is 1 from the centre. */
    const vfloat size = choose(in_last, splat(1), last_cosine / cosine);
    return (Corner){
        .bevel = choose(in_last, regular_corner(last_half, roundness).bevel, outer),
        .roundness = choose(in_last, roundness, 1 - slope_of(half - outer) * cosine / sine),
        .x = x * size,
        .y = choose(in_last, -y, y) * size,
        .radius = radius * size,
    };
}

INLINE Corner choose_corner(vint mask, Corner yes, Corner no)
{
    return (Corner){choose(mask, yes.bevel, no.bevel), choose(mask, yes.roundness, no.roundness),
                    choose(mask, yes.x, no.x), choose(mask, yes.y, no.y),
                    choose(mask, yes.radius, no.radius)};
}

/* The coordinate along the outline, from the middle of the side, on the outline of this `size`.
 * It counts length on the straight part and, `into` the arc, eases into counting angle. */
INLINE vfloat along_outline(const Corner *corner, vfloat half, vfloat size, vfloat into)
{
    const vfloat easing = (1 - corner->roundness) * corner->bevel, eased = vmin(into, easing);
    return size * (slope_of(half - corner->bevel) + eased) +
           (1 - size) * 0.5f * quotient(eased * eased, easing) + into - eased;
}

typedef struct OutlinePlace {
    vfloat size, along, half_length;
} OutlinePlace;

/* Of a point at a radius, `turn` from the middle of its segment towards the corner. */
INLINE OutlinePlace place_on_outline(const Corner *corner, vfloat half, vfloat radius, vfloat turn)
{
    vfloat sine, cosine, corner_sine, corner_cosine;
    vsincos(turn, &sine, &cosine);
    vsincos(half - turn, &corner_sine, &corner_cosine);
    const vfloat into = corner->bevel - (half - turn);
    const vint on_arc = (into > 0) & (corner->bevel > 0);
    const vfloat ahead = corner->x * corner_cosine + corner->y * corner_sine;
    const vfloat aside = corner->x * corner_sine - corner->y * corner_cosine;
    const vfloat to_arc =
        ahead + vsqrt(at_least(corner->radius * corner->radius - aside * aside, 0));
    const vfloat size = choose(on_arc, radius / to_arc, radius * cosine);
    const vfloat size_at_start = radius * vcos(half - corner->bevel);
    const vfloat blended = mix(size, size_at_start, only(on_arc, into / corner->bevel));
    return (OutlinePlace){
        size, choose(on_arc, along_outline(corner, half, size_at_start, into), radius * sine),
        along_outline(corner, half, blended, corner->bevel)};
}

OP(radial_tiling)
{
    enum { SIDES = 3, ROUNDNESS };
    const vfloat sides = at_least(in[SIDES], 2), roundness = saturate(in[ROUNDNESS]);
    const vfloat radius = vsqrt(in[0] * in[0] + in[1] * in[1]);
    const vfloat angle = vatan2(in[1], in[0]) + only(in[1] < 0, splat(2 * GLM_PIf));
    const vfloat whole_half = GLM_PIf / sides, last_half = vfract(sides) * whole_half;
    const vfloat segments = angle / (2 * whole_half), segment = vfloor(segments);
    const vint in_last = (last_half > 0) & (segment >= vfloor(sides));
    const vint is_odd = (last_half > 0) & ((segments < 0.5f) | (segments >= vfloor(sides) - 0.5f));
    const vfloat half = choose(in_last, last_half, whole_half);
    const vfloat middle = segment * 2 * whole_half + half, turn = angle - middle;

    const Corner regular = regular_corner(half, roundness);
    Corner corner = regular;
    if (any(call->lanes & is_odd))
        corner =
            choose_corner(is_odd, odd_corner(whole_half, last_half, roundness, in_last), regular);
    const OutlinePlace place = place_on_outline(&corner, half, radius, vabs(turn));
    /* The last side is farther from the centre than the others. */
    const vfloat shrink = choose(in_last, vcos(whole_half) / vcos(last_half), splat(1));
    const vfloat along = only(radius > 0, with_sign_of(place.along, turn));
    const vint is_endless = (sides == 2) & (roundness == 0);
    if (option(call, 0)) {
        out[0] = choose(is_endless, along, quotient(along, place.half_length)) * 0.5f + 0.5f;
        out[1] = place.size * shrink;
    } else {
        out[0] = along * shrink;
        out[1] = place.size * shrink - 1;
    }
    out[2] = splat(0);
    out[3] = segment;
    const vfloat arc = regular.bevel * mix((1 + shrink) * 0.5f, shrink, roundness);
    out[4] = only(~is_endless, slope_of(half - regular.bevel) + arc);
    out[5] = middle;
}

#endif
