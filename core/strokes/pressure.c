#include "core/strokes/pressure.h"

#include "core/strokes/looks.h"

/* The radius of a bend that gets half of stroke.curvature. */
#define HALF_BEND 30.0f

static void take_median_radius(const Trail *part)
{
    enum { WINDOW = 5 };
    Station *s = part->stations;
    const size_t count = part->count < WINDOW ? part->count : WINDOW;
    for (size_t i = 0; i < part->count; i++) {
        const size_t centred = i < count / 2 ? 0 : i - count / 2;
        const size_t first = centred + count > part->count ? part->count - count : centred;
        float sorted[WINDOW] = {0};
        for (size_t k = 0; k < count; k++) {
            size_t at = k;
            for (; at > 0 && sorted[at - 1] > s[first + k].radius; at--)
                sorted[at] = sorted[at - 1];
            sorted[at] = s[first + k].radius;
        }
        s[i].spare = sorted[count / 2];
    }
    for (size_t i = 0; i < part->count; i++)
        s[i].radius = s[i].spare;
}

void steady_width(const Trail *stroke)
{
    Station *s = stroke->stations;
    bool is_shaped = true;
    SMOOTH(stroke, shade, steps_in(stroke, 10), ENDS_AVERAGED);
    for (size_t first = 0, end = 0; first < stroke->count; first = end) {
        end = end_of_look(stroke, first);
        const Trail part = trail_part(stroke, first, end - 1);
        for (size_t i = first; i < end; i++)
            s[i].radius += s[i].swell * s[i].shade;
        take_median_radius(&part);
        SMOOTH(&part, radius, steps_in(stroke, 2), ENDS_AVERAGED);
        SMOOTH(&part, color, steps_in(stroke, 2), ENDS_AVERAGED);
        is_shaped &= pen_at(stroke, first)->shapes_width;
    }
    if (is_shaped)
        SMOOTH(stroke, radius, steps_in(stroke, 10), ENDS_AVERAGED);
}

void vary_width(const Trail *stroke)
{
    for (size_t i = 0; i < stroke->count; i++) {
        Station *station = &stroke->stations[i];
        const Params *params = params_at(stroke, i);
        const float bend = fabsf(station->bend) * HALF_BEND * pen_at(stroke, i)->unit;
        station->radius *= (1 + params->stroke_curvature * bend / (1 + bend)) *
                           (1 + params->stroke_variation * station->variation);
    }
}

void drop_specks(const Trail *stroke)
{
    /* Past a corner, the rest counts by as much as the pen stays down. */
    Station *s = stroke->stations;
    float length = 0;
    for (size_t i = 0; i < stroke->count; i++) {
        s[i].spare = length;
        length = s[i].is_unseen ? 0 : length * (1 - s[i].lift) + stroke->step;
    }
    length = 0;
    for (size_t i = stroke->count; i-- > 0;) {
        const float least = params_at(stroke, i)->stroke_min_length * pen_at(stroke, i)->unit;
        const float all = stroke->lap
                              ? glm_min(s[i].spare + length, (float)stroke->lap * stroke->step)
                              : s[i].spare + length;
        length = s[i].is_unseen ? 0 : length * (1 - s[i].lift) + stroke->step;
        if (least > 0) {
            s[i].radius *= ramp_between(all, least, 1.25f * least);
            s[i].is_unseen |= all <= least;
        }
    }
}

/* 1 in the frame, and 0 at the rim of what was traced, where a line only seems to end. */
static float certainty_at(const Frame *frame, vec2s at)
{
    const float outside = glm_max(glm_max(-at.x, at.x - (float)frame->width),
                                  glm_max(-at.y, at.y - (float)frame->height));
    return 1 - ramp_between(outside, 0, (float)frame->guard - 2);
}

/* In steps, from a station to where the pen next lifts. Each lift that is not whole, and each
 * doubt, counts for its share; so the length changes smoothly in motion. */
static float expected_length(const Trail *stroke, ptrdiff_t from, ptrdiff_t way)
{
    float length = 0, down = 1, certainty = 1;
    for (ptrdiff_t i = from + way; i >= 0 && i < (ptrdiff_t)stroke->count && down > 1e-3f;
         i += way) {
        certainty = glm_min(certainty, stroke->stations[i].spare);
        length += down * certainty;
        down *= 1 - stroke->stations[i].lift;
    }
    return stroke->lap ? glm_min(length, (float)stroke->lap) : length;
}

static void taper_from(const Trail *stroke, ptrdiff_t from, ptrdiff_t way, float lift)
{
    const float length = expected_length(stroke, from, way) / 3;
    for (ptrdiff_t steps = 1; (float)steps < length; steps++) {
        const size_t at = (size_t)(from + way * steps);
        const float rest = 1 - (float)steps / length;
        stroke->stations[at].radius *=
            1 - params_at(stroke, at)->stroke_taper * lift * rest * sqrtf(rest);
    }
}

void taper(const Trail *stroke)
{
    Station *s = stroke->stations;
    bool tapers = false;
    for (size_t i = 0; i < stroke->count; i++) {
        s[i].spare = certainty_at(stroke->frame, s[i].at);
        tapers |= params_at(stroke, i)->stroke_taper > 0;
    }
    for (size_t i = 0; tapers && i < stroke->count; i++) {
        const float lift = s[i].lift * s[i].spare;
        if (lift == 0)
            continue;
        s[i].radius *= 1 - params_at(stroke, i)->stroke_taper * lift;
        for (ptrdiff_t way = -1; way <= 1; way += 2) {
            const size_t next = i + (size_t)way;
            if (next < stroke->count && !s[next].is_unseen)
                taper_from(stroke, (ptrdiff_t)i, way, lift);
        }
    }
}
