/* Finds the samples that differ from the one before, a block at a time. */
#ifndef CORE_KERNEL_SAMPLING_CHANGES_H
#define CORE_KERNEL_SAMPLING_CHANGES_H

#include "core/kernel/sampling/neighbours.h"

#define ROW(which, field) which##_row(&pairing, offsetof(PAIRED, field))
#define ROWS(which, field)                                                                         \
    ((vvec){ROW(which, field[0]), ROW(which, field[1]), ROW(which, field[2])}) /* NOLINT */

INLINE unsigned without_missing(unsigned samples, const void *before, Partners partners)
{
    return before ? samples : partners.is_one ? 0 : samples & ~border_towards(partners.towards);
}

#define PAIRED Layer

INLINE vint shape_changes(const Frame *frame, Pairing pairing)
{
    const LineLimits *limits = &frame->lines;
    const vvec gap = sub(ROWS(other, position), ROWS(own, position));
    const vvec face_a = ROWS(own, geometric), face_b = ROWS(other, geometric);
    const vfloat depth = vmin(ROW(own, depth), ROW(other, depth));
    const vint first = (vint)ROW(own, primitive), second = (vint)ROW(other, primitive);
    vint differs = (vmax(vabs(dot(gap, face_a)), vabs(dot(gap, face_b))) >
                    limits->depth_step * footprint(&frame->camera, depth)) |
                   (dot(ROWS(own, smooth), ROWS(other, smooth)) < limits->cos_shading) |
                   (dot(face_a, face_b) < limits->cos_geometric) |
                   ((((first | second) & HAS_MARK) != 0) & (first != second));
    if (frame->stage->has_shade_lines)
        differs |= vabs(ROW(own, light) - ROW(other, light)) > SHADE_STEP;
    return differs;
}

/* The samples that could have a line between them and their neighbour, in any layer. */
INLINE unsigned surface_changes(const Frame *frame, const Layer *block, const Layer *before,
                                Partners partners)
{
    unsigned changed = 0;
    for (; block; block = block->next, before = before ? before->next : NULL) {
        unsigned samples = 0;
        for (int at = 0; at < BLOCK; at += LANES) {
            const Pairing pairing = pair_up(block, before, partners, at);
            const vint a = (vint)ROW(own, instance), b = (vint)ROW(other, instance);
            const vint alike = (a == b) & (a >= 0);
            vint differs = (a != b) & (a != SAW_NOTHING) & (b != SAW_NOTHING);
            if (any(alike))
                differs |= alike & (((vint)ROW(own, shader) != (vint)ROW(other, shader)) |
                                    (frame->lines.any ? shape_changes(frame, pairing) : (vint){0}));
            samples |= lane_bits(differs) << at;
        }
        changed |= without_missing(samples, before, partners);
    }
    return changed;
}

#undef PAIRED
#define PAIRED Tones

/* The shading is not quite linear in the colour, so this share of a change in the paint may show in
 * the light as well. */
#define PAINT_SLACK 0.15f
/* A filter takes the maps to lie evenly. Their scale may change by this share to the next sample.
 */
#define STEP_SLACK 0.3f
/* A filtered pixel keeps the light of its first sample, wherever that lies. So smooth light may
 * change by only this share of the threshold. */
#define UNCENTRED 0.15f

/* How far the tones differ by more than their paint does. */
INLINE vfloat change_of_light(vfloat tone_a, vfloat paint_a, vfloat tone_b, vfloat paint_b)
{
    /* Black paint says nothing of the light on it. */
    const vfloat darker = vmax(vmin(paint_a, paint_b), 0.1f * vmax(paint_a, paint_b));
    return vabs(tone_a * paint_b - tone_b * paint_a) / darker -
           PAINT_SLACK * vabs(paint_a - paint_b);
}

/* The lanes whose two samples lie on one piece of the maps. `apart` is their spacing in pixels. */
INLINE vint on_one_piece(Pairing pairing, float apart)
{
    const vfloat step = vmin(ROW(own, paint_step), ROW(other, paint_step));
    const vfloat longer = vmax(ROW(own, paint_step), ROW(other, paint_step));
    const vfloat moved = vabs(ROW(own, paint_place) - ROW(other, paint_place));
    return (longer < (1 + STEP_SLACK) * step) & (moved < 2.2f * apart * step + 2e-5f);
}

INLINE vfloat light_changes(Pairing pairing)
{
    const vvec a = ROWS(own, tone), b = ROWS(other, tone);
    const vvec paint_a = ROWS(own, paint), paint_b = ROWS(other, paint);
    const vvec change = {change_of_light(a.x, paint_a.x, b.x, paint_b.x),
                         change_of_light(a.y, paint_a.y, b.y, paint_b.y),
                         change_of_light(a.z, paint_a.z, b.z, paint_b.z)};
    return largest(change);
}

/* The samples whose colour differs from their neighbour's, in a way that only rays can resolve. */
INLINE unsigned tone_changes(const Tracer *tracer, const Tones *block, const Tones *before,
                             Partners partners)
{
    const Frame *frame = tracer->frame;
    const float threshold = frame->stage->params.film_threshold;
    const bool is_coarse = tracer->scouting || partners.is_one;
    const float apart = is_coarse ? 1 : 1 / (float)frame->side;
    unsigned samples = 0;
    for (int at = 0; at < BLOCK && !frame->finds_only_lines; at += LANES) {
        const Pairing pairing = pair_up(block, before, partners, at);
        vint differs = largest(abs3(sub(ROWS(own, tone), ROWS(other, tone)))) > threshold;
        if (frame->filters_maps && frame->has_smooth_light && is_coarse)
            differs = choose_int(on_one_piece(pairing, apart),
                                 light_changes(pairing) > UNCENTRED * threshold, differs);
        else if (frame->filters_maps && any(differs))
            differs &= ~on_one_piece(pairing, apart) | (light_changes(pairing) > threshold);
        samples |= lane_bits(differs) << at;
    }
    return without_missing(samples, before, partners);
}

#undef PAIRED
#undef ROW
#undef ROWS

#endif
