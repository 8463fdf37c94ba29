#include "core/page/outline.h"

/* In pixels */
#define WIDEST_GAP 2.0f
#define NARROWEST_GAP 0.01f
#define SAG 0.03f /* of the chords that stand for an arc */
#define BURIED 0.1f

static Disc disc_between(const Disc *a, const Disc *b, float share)
{
    return (Disc){glms_vec2_lerp(a->centre, b->centre, share),
                  glm_lerp(a->radius, b->radius, share), glm_lerp(a->along, b->along, share)};
}

bool discs_of_stroke(const Memory *memory, const InkStroke *stroke, Discs *discs)
{
    discs->count = 0;
    Disc last = {0};
    for (uint32_t i = 0; i < stroke->point_count; i++) {
        const InkStrokePoint *point = &stroke->points[i];
        Disc next = {{{point->x, point->y}}, point->width / 2};
        const float gap = i ? glms_vec2_distance(last.centre, next.centre) : 0;
        if (i && !(gap > NARROWEST_GAP))
            continue;
        next.along = last.along + gap;
        const size_t steps = (size_t)(gap / glm_max(WIDEST_GAP, next.radius / 4)) + 1;
        if (!LIST_RESERVE(memory, *discs, steps))
            return false;
        for (size_t step = 1; step < steps; step++)
            discs->items[discs->count++] = disc_between(&last, &next, (float)step / (float)steps);
        discs->items[discs->count++] = last = next;
    }
    return true;
}

/* The first disc that is further along, but neither the run's first nor past its last. */
static size_t disc_after(Run run, float along)
{
    size_t low = 1, high = run.count - 1;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (run.discs[middle].along > along)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

static Disc disc_at(Run run, float along)
{
    const Disc *b = run.discs + disc_after(run, along), *a = b - 1;
    return disc_between(a, b,
                        glm_clamp_zo((along - a->along) / glm_max(b->along - a->along, 1e-9f)));
}

bool discs_between(const Memory *memory, Run run, InkDash dash, Discs *discs)
{
    const size_t first = disc_after(run, dash.from + NARROWEST_GAP);
    const size_t end = disc_after(run, dash.to - NARROWEST_GAP);
    const Disc start = disc_at(run, dash.from), stop = disc_at(run, dash.to);
    discs->count = 0;
    if (!LIST_RESERVE(memory, *discs, (end > first ? end - first : 0) + 2))
        return false;
    discs->items[discs->count++] = start;
    for (size_t i = first; i < end; i++)
        discs->items[discs->count++] = run.discs[i];
    if (stop.along - start.along > NARROWEST_GAP)
        discs->items[discs->count++] = stop;
    return true;
}

/* The disc at each step of the way round. An open run is walked there and back. */
static const Disc *disc_on_way(Run run, bool backwards, ptrdiff_t step)
{
    const ptrdiff_t count = (ptrdiff_t)run.count, steps = run.is_closed ? count : 2 * count - 2;
    const ptrdiff_t at = ((backwards ? -step : step) % steps + steps) % steps;
    return &run.discs[at < count ? at : steps - at];
}

/* How far back from square to the way the line that touches both discs meets them. */
static float lean(const Disc *a, const Disc *b)
{
    const float gap = glm_max(glms_vec2_distance(a->centre, b->centre), 1e-9f);
    return asinf(glm_clamp((b->radius - a->radius) / gap, -0.9f, 0.9f));
}

static vec2s round_disc(const Disc *disc, float angle, float stretch)
{
    return glms_vec2_muladds((vec2s){{cosf(angle), sinf(angle)}}, disc->radius * stretch,
                             disc->centre);
}

/* On the inside of a tight bend, the edge of one disc lies within its neighbours. */
static bool is_buried(Run run, bool backwards, ptrdiff_t step, vec2s point)
{
    const ptrdiff_t reach = run.count < 16 ? (ptrdiff_t)run.count : 16;
    for (ptrdiff_t near = step - reach; near <= step + reach; near++) {
        const Disc *disc = disc_on_way(run, backwards, near);
        if (glms_vec2_distance(disc->centre, point) < disc->radius - BURIED)
            return true;
    }
    return false;
}

static int chords_for(const Disc *disc, float turn)
{
    return (int)ceilf(turn / glm_min(sqrtf(8 * SAG / glm_max(disc->radius, SAG)), 0.5f));
}

static void pass_disc(Run run, bool backwards, ptrdiff_t step, Polyline *loop)
{
    const Disc *before = disc_on_way(run, backwards, step - 1),
               *disc = disc_on_way(run, backwards, step);
    const Disc *after = disc_on_way(run, backwards, step + 1);
    const vec2s in = glms_vec2_sub(disc->centre, before->centre);
    const vec2s out = glms_vec2_sub(after->centre, disc->centre);
    const float bend =
        before == after ? GLM_PIf : atan2f(glms_vec2_cross(in, out), glms_vec2_dot(in, out));
    const float start = atan2f(in.y, in.x) - GLM_PI_2f - lean(before, disc);
    const float turn = bend + lean(before, disc) - lean(disc, after);
    const int chords = turn > 0 ? chords_for(disc, turn) : 0;
    for (int i = 0; i <= (chords > 1 ? chords : 0); i++) {
        /* A slight or inward turn takes one point, where the two straight sides meet. */
        const vec2s point = chords > 1
                                ? round_disc(disc, start + turn * (float)i / (float)chords, 1)
                                : round_disc(disc, start + turn / 2,
                                             turn < 0 ? 1 / glm_max(cosf(turn / 2), 0.7f) : 1);
        if (!is_buried(run, backwards, step, point))
            polyline_add(loop, point);
    }
}

void outline_run(Run run, bool backwards, Polyline *loop)
{
    loop->count = 0;
    if (run.count == 1) {
        const int chords = chords_for(run.discs, 2 * GLM_PIf);
        for (int i = 0; i < chords; i++)
            polyline_add(loop, round_disc(run.discs, 2 * GLM_PIf * (float)i / (float)chords, 1));
    }
    for (size_t step = 0; step < (run.is_closed ? run.count : 2 * run.count - 2); step++)
        pass_disc(run, backwards, (ptrdiff_t)step, loop);
    if (loop->count)
        polyline_add(loop, loop->items[0]);
}
