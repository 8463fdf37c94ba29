/* The pen lifts by degrees, so that a corner which sharpens in motion changes no width at once. */
#include "core/strokes/corners.h"

/* In pixels: how much of the trail on either side gives its direction. */
#define ARM 4.0f
/* Shares of stroke.corner_angle. */
#define FIRST_LIFT 0.55f
#define WHOLE_OVERSHOOT 1.08f
/* In pixels: arms that are further apart in depth only seem to meet. */
#define MEETING_DEPTH 30.0f

static size_t back(size_t at, size_t steps)
{
    return at > steps ? at - steps : 0;
}

static size_t on(const Trail *trail, size_t at, size_t steps)
{
    return at + steps < trail->count ? at + steps : trail->count - 1;
}

/* The two arms round a station, without the steps next to it, which cut the corner. */
typedef struct Arms {
    vec2s before, way_in, after, way_out;
} Arms;

static Arms arms_at(const Trail *trail, size_t at, size_t arm)
{
    const Station *s = trail->stations;
    const vec2s before = s[back(at, 1)].at, after = s[on(trail, at, 1)].at;
    return (Arms){before, heading(s[back(at, arm + 1)].at, before), after,
                  heading(after, s[on(trail, at, arm + 1)].at)};
}

static float turn_at(const Trail *trail, size_t at, size_t arm)
{
    const Arms arms = arms_at(trail, at, arm);
    return at < 2 || at + 2 >= trail->count ? 0 : turn_between(arms.way_in, arms.way_out);
}

/* In degrees. A small circle turns as much as a corner does, but does so everywhere. */
static float sharpness_at(const Trail *trail, size_t at, size_t arm)
{
    const float turn = turn_at(trail, at, arm), sign = turn < 0 ? -1 : 1;
    const float before = glm_max(sign * turn_at(trail, back(at, arm + 2), arm), 0);
    const float after = glm_max(sign * turn_at(trail, on(trail, at, arm + 2), arm), 0);
    return glm_deg(fabsf(turn) - 0.75f * glm_min(before, after) - 0.25f * glm_max(before, after));
}

static bool bends_most(const Trail *trail, size_t at, size_t arm)
{
    const Station *s = trail->stations;
    for (size_t i = back(at, arm - 1); i <= on(trail, at, arm - 1); i++)
        if (i < at ? s[i].spare >= s[at].spare : s[i].spare > s[at].spare)
            return false;
    return true;
}

static void move_to_corner(const Trail *trail, size_t at, size_t arm)
{
    const Arms arms = arms_at(trail, at, arm);
    const float reach = glms_vec2_cross(glms_vec2_sub(arms.after, arms.before), arms.way_out) /
                        glms_vec2_cross(arms.way_in, arms.way_out);
    const vec2s corner = glms_vec2_muladds(arms.way_in, reach, arms.before);
    if (reach > 0 && glms_vec2_distance(corner, trail->stations[at].at) < 0.75f &&
        glms_vec2_dot(glms_vec2_sub(arms.after, corner), arms.way_out) > 0)
        trail->stations[at].at = corner;
}

static bool arms_meet(const Trail *trail, size_t at)
{
    const float a = trail->stations[back(at, 2)].depth, b = trail->stations[on(trail, at, 2)].depth;
    return fabsf(a - b) < MEETING_DEPTH * camera_footprint(&trail->frame->camera, a);
}

void find_corners(const Trail *trail)
{
    Station *s = trail->stations;
    const size_t arm = steps_in(trail, ARM);
    for (size_t i = 0; i < trail->count; i++)
        s[i].spare = i < 2 || i + 2 >= trail->count
                         ? 0
                         : 1 - glms_vec2_dot(heading(s[back(i, arm)].at, s[i].at),
                                             heading(s[i].at, s[on(trail, i, arm)].at));
    for (size_t i = 2; i + 2 < trail->count; i++) {
        if (s[i].spare < 0.002f || !bends_most(trail, i, arm))
            continue;
        const float share = sharpness_at(trail, i, arm) / params_at(trail, i)->stroke_corner_angle;
        if (share <= FIRST_LIFT)
            continue;
        s[i].lift = glm_max(s[i].lift, ramp_between(share, FIRST_LIFT, 1));
        s[i].overshoot = arms_meet(trail, i) ? ramp_between(share, 1, WHOLE_OVERSHOOT) : 0;
        move_to_corner(trail, i, arm);
    }
}
