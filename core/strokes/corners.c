/* The pen lifts by degrees, so that a corner which sharpens in motion changes no width at once. */
#include "core/strokes/corners.h"

/* In pixels: how much of the trail on either side places a corner, and how much measures it. */
#define ARM 4.0f
#define LONG_ARM 8.0f
/* In pixels: how far to either side a bend is felt. */
#define BEND_REACH 16.0f
/* Shares of stroke.corner_angle. */
#define FIRST_LIFT 0.55f
#define WHOLE_OVERSHOOT 1.08f
/* 1 - the cosine of 5 degrees. */
#define LEAST_BEND 0.004f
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

static vec2s mean_place(const Trail *trail, size_t first, size_t last)
{
    vec2s sum = {{0}};
    for (size_t i = first; i <= last; i++)
        sum = glms_vec2_add(sum, glms_vec2_sub(trail->stations[i].at, trail->stations[first].at));
    return glms_vec2_muladds(sum, 1 / (float)(last + 1 - first), trail->stations[first].at);
}

static vec2s mean_heading(const Trail *trail, size_t first, size_t last)
{
    const size_t half = (last - first - 1) / 2;
    return heading(mean_place(trail, first, first + half), mean_place(trail, last - half, last));
}

/* Without the steps next to the station, which a third line can pull aside. */
static float turn_at(const Trail *trail, size_t at, size_t arm)
{
    if (at < 3 || at + 3 >= trail->count)
        return 0;
    return turn_between(mean_heading(trail, back(at, arm), at - 2),
                        mean_heading(trail, at + 2, on(trail, at, arm)));
}

/* In degrees. A small circle turns as much as a corner does, but does so everywhere. */
static float sharpness_at(const Trail *trail, size_t at)
{
    const size_t arm = steps_in(trail, LONG_ARM);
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
        if (s[i].spare < LEAST_BEND || !bends_most(trail, i, arm))
            continue;
        const float share = sharpness_at(trail, i) / params_at(trail, i)->stroke_corner_angle;
        if (share <= FIRST_LIFT)
            continue;
        s[i].lift = glm_max(s[i].lift, ramp_between(share, FIRST_LIFT, 1));
        s[i].overshoot = arms_meet(trail, i) ? ramp_between(share, 1, WHOLE_OVERSHOOT) : 0;
        move_to_corner(trail, i, arm);
    }
}

void find_bends(const Trail *trail)
{
    Station *s = trail->stations;
    for (size_t i = 1; i + 1 < trail->count; i++) {
        float lift = 0;
        for (size_t k = back(i, 3); k <= on(trail, i, 3); k++)
            lift = glm_max(lift, s[k].lift);
        const float turn =
            turn_between(heading(s[i - 1].at, s[i].at), heading(s[i].at, s[i + 1].at));
        s[i].bend = turn * (1 - lift) / trail->step;
    }
    /* With its sign, so that a jagged line counts as straight. */
    SMOOTH(trail, bend, steps_in(trail, BEND_REACH), ENDS_AVERAGED);
    SMOOTH(trail, bend, steps_in(trail, BEND_REACH / 2), ENDS_AVERAGED);
}
