#include "core/strokes/styling.h"

#include "core/strokes/corners.h"
#include "core/strokes/finish.h"
#include "core/strokes/hand.h"
#include "core/strokes/looks.h"
#include "core/strokes/pressure.h"

/* The most overshoot, as a share of a stroke's length, so that small things keep their shape. */
#define MOST_OVERSHOOT 0.3f

typedef struct Styling {
    TrailRoom for_chain, for_stroke;
    Sheet *sheet;
} Styling;

static void reverse(const Trail *stroke)
{
    for (size_t a = 0, b = stroke->count - 1; a < b; a++, b--) {
        const Station station = stroke->stations[a];
        stroke->stations[a] = stroke->stations[b];
        stroke->stations[b] = station;
    }
}

/* A brush has a direction, which must not depend on where the chain began. */
static bool runs_backwards(const Trail *stroke)
{
    const Station *s = stroke->stations;
    const vec3s way = glms_vec3_sub(s[stroke->count - 1].anchor, s->anchor);
    float area = 0;
    for (size_t i = 1; i < stroke->lap; i++)
        area += glms_vec2_cross(glms_vec2_sub(s[i].at, s->at), glms_vec2_sub(s[i + 1].at, s->at));
    return stroke->lap ? area < 0 : glms_vec3_dot(way, (vec3s){{0.81f, 0.49f, 0.32f}}) < 0;
}

static float overshoot_at(const Trail *stroke, size_t at)
{
    const float whole = params_at(stroke, at)->stroke_overshoot * pen_at(stroke, at)->unit;
    const float steps = glm_min(whole / stroke->step, MOST_OVERSHOOT * (float)(stroke->count - 1));
    return stroke->lap ? 0 : steps * stroke->stations[at].overshoot;
}

/* Carries an end on by so many steps, into the stations that lie `way` from it. */
static void run_on(const Trail *stroke, Station *end, ptrdiff_t way, float steps)
{
    const size_t arm =
        steps_in(stroke, 8) < stroke->count ? steps_in(stroke, 8) : stroke->count - 1;
    const Station *inner = end - way * (ptrdiff_t)arm;
    const vec2s stride = glms_vec2_scale(heading(inner->at, end->at), stroke->step);
    const vec3s anchor_stride =
        glms_vec3_divs(glms_vec3_sub(end->anchor, inner->anchor), (float)arm);
    const ptrdiff_t count = (ptrdiff_t)ceilf(steps);
    for (ptrdiff_t i = count; i > 0; i--) {
        const float distance = glm_min((float)i, steps);
        end[way * i] = *end;
        end[way * i].at = glms_vec2_muladds(stride, distance, end->at);
        end[way * i].anchor = glms_vec3_muladds(anchor_stride, distance, end->anchor);
        end->lift = 0;
    }
}

/* Moves a stroke off its edge. There is room for the overshoot on both sides of it. */
static void stray(Trail *stroke)
{
    for (size_t i = 0; i < stroke->count; i++) {
        Station *s = &stroke->stations[i];
        s->at = glms_vec2_muladds(
            s->wobble, params_at(stroke, i)->stroke_wobble * pen_at(stroke, i)->unit, s->at);
    }
    const float before = overshoot_at(stroke, 0), after = overshoot_at(stroke, stroke->count - 1);
    run_on(stroke, stroke->stations, -1, before);
    run_on(stroke, stroke->stations + stroke->count - 1, 1, after);
    stroke->stations -= (size_t)ceilf(before);
    stroke->count += (size_t)ceilf(before) + (size_t)ceilf(after);
}

/* Each look is a stroke of its own on the sheet. */
static bool finish_looks(Trail *stroke, Sheet *sheet)
{
    size_t first = 0, last = stroke->count - 1;
    if (stroke->lap) {
        const bool has_one_look = end_of_look(stroke, stroke->lap) > 2 * stroke->lap;
        first = has_one_look ? stroke->lap : end_of_look(stroke, stroke->lap);
        last = first + stroke->lap;
        if (has_one_look)
            return finish_stroke(stroke, first, last, sheet);
    }
    for (size_t end = 0; first < last; first = end) {
        end = end_of_look(stroke, first);
        end = end < last ? end : last;
        /* The station that two looks share is each one's in turn. */
        Station *shared = &stroke->stations[end];
        const Station own = *shared;
        if (end < last || stroke->lap) {
            *shared = shared[-1];
            shared->at = own.at;
        }
        const Trail part = trail_part(stroke, first, end);
        if (!finish_stroke(&part, 0, end - first, sheet))
            return false;
        *shared = own;
    }
    return true;
}

/* `stroke` is a part of a chain's trail, which is left as it is. */
static bool style_stroke(Styling *styling, Trail stroke)
{
    const Station *stations = stroke.stations;
    const size_t count = stroke.count, spare = (size_t)(MOST_OVERSHOOT * (float)count) + 2;
    if (!trail_reserve(stroke.frame->memory, &styling->for_stroke, count + 2 * spare, &stroke))
        return false;
    stroke.stations = memcpy(stroke.stations + spare, stations, count * sizeof *stations);
    stroke.count = count;
    if (runs_backwards(&stroke))
        reverse(&stroke);
    settle_looks(&stroke);
    SMOOTH(&stroke, at, steps_in(&stroke, 1), ENDS_KEPT);
    steady_width(&stroke);
    vary_width(&stroke);
    drop_specks(&stroke);
    stray(&stroke);
    taper(&stroke);
    for (size_t i = 0; i < stroke.count; i++)
        stroke.stations[i].radius = glm_min(stroke.stations[i].radius, WIDEST_LINE / 2.0f);
    return finish_looks(&stroke, styling->sheet);
}

static size_t next_stop(const Trail *trail, size_t from)
{
    while (trail->stations[from].lift < 1)
        from++;
    return from;
}

static bool style_chain(Styling *styling, const Frame *frame, const Chain *chain,
                        const ChainLink *links)
{
    Trail trail = {frame};
    if (!trail_from_chain(chain, links, &styling->for_chain, &trail))
        return false;
    find_corners(&trail);
    find_bends(&trail);
    find_tremor(&trail);
    size_t first = next_stop(&trail, trail.lap);
    if (trail.lap && first >= 2 * trail.lap)
        return style_stroke(styling, trail);
    const size_t last = trail.lap ? first + trail.lap : trail.count - 1;
    trail.stations[last].lift = 1;
    for (size_t end = 0; first < last; first = end) {
        end = next_stop(&trail, first + 1);
        if (!style_stroke(styling, trail_part(&trail, first, end)))
            return false;
    }
    return true;
}

bool style_chains(const Frame *frame, const Chains *chains, size_t first, size_t end, Sheet *sheet)
{
    Styling styling = {.sheet = sheet};
    bool ok = true;
    for (size_t i = first; ok && i < end && !atomic_load(frame->cancel); i++) {
        const Chain *chain = &chains->items.items[i];
        ok = chain->count < 2 ||
             style_chain(&styling, frame, chain, chains->links.items + chain->first);
    }
    trail_room_free(frame->memory, &styling.for_chain);
    trail_room_free(frame->memory, &styling.for_stroke);
    return ok;
}
