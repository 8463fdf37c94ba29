#include "core/page/curves.h"

#define NEAREST_POINTS 0.04f
#define CORNER_COSINE 0.77f /* 40 degrees */

enum { MOST_POINTS = 512 /* under one curve */, ROUNDS = 4 };

void polyline_add(Polyline *line, vec2s point)
{
    if (line->count && glms_vec2_distance(line->items[line->count - 1], point) < NEAREST_POINTS)
        return;
    line->failed = line->failed || !LIST_RESERVE(line->memory, *line, 1);
    if (!line->failed)
        line->items[line->count++] = point;
}

/* The points under one curve, and the directions in which it leaves each end. */
typedef struct Span {
    const vec2s *points;
    size_t last;
    vec2s leaving[2];
} Span;

static vec2s towards(vec2s from, vec2s to)
{
    return glms_vec2_normalize(glms_vec2_sub(to, from));
}

static bool is_straight(const Span *span, float tolerance)
{
    const vec2s start = span->points[0], end = span->points[span->last];
    const vec2s ahead = towards(start, end);
    const float length = glms_vec2_distance(start, end);
    for (size_t i = 1; i < span->last; i++) {
        const float along = glms_vec2_dot(glms_vec2_sub(span->points[i], start), ahead);
        const vec2s nearest = glms_vec2_muladds(ahead, glm_clamp(along, 0, length), start);
        if (glms_vec2_distance(nearest, span->points[i]) > tolerance)
            return false;
    }
    return true;
}

/* The handles' lengths, by least squares. */
static Curve best_curve(const Span *span, const float *times, float length)
{
    const vec2s start = span->points[0], end = span->points[span->last];
    double aa = 0, ab = 0, bb = 0, ax = 0, bx = 0;
    for (size_t i = 1; i < span->last; i++) {
        const float t = times[i], s = 1 - t;
        const vec2s a = glms_vec2_scale(span->leaving[0], 3 * s * s * t);
        const vec2s b = glms_vec2_scale(span->leaving[1], 3 * s * t * t);
        const vec2s x =
            glms_vec2_sub(span->points[i], glms_vec2_lerp(start, end, t * t * (3 - 2 * t)));
        aa += glms_vec2_dot(a, a), ab += glms_vec2_dot(a, b), bb += glms_vec2_dot(b, b);
        ax += glms_vec2_dot(a, x), bx += glms_vec2_dot(b, x);
    }
    const double determinant = aa * bb - ab * ab;
    float reach[2] = {0};
    if (determinant > 1e-9) {
        reach[0] = (float)((ax * bb - bx * ab) / determinant);
        reach[1] = (float)((bx * aa - ax * ab) / determinant);
    }
    if (glm_min(reach[0], reach[1]) < 0.01f * length || reach[0] + reach[1] > 1.5f * length)
        reach[0] = reach[1] = length / 3;
    return (Curve){{glms_vec2_muladds(span->leaving[0], reach[0], start),
                    glms_vec2_muladds(span->leaving[1], reach[1], end)},
                   end};
}

/* Moves a time nearer to the point, by one step of Gauss and Newton. Returns how far off it was. */
static float refine(vec2s start, const Curve *curve, vec2s point, float *time)
{
    const float t = *time;
    const vec2s middle = glms_vec2_lerp(curve->handles[0], curve->handles[1], t);
    const vec2s a = glms_vec2_lerp(glms_vec2_lerp(start, curve->handles[0], t), middle, t);
    const vec2s b = glms_vec2_lerp(middle, glms_vec2_lerp(curve->handles[1], curve->end, t), t);
    const vec2s miss = glms_vec2_sub(point, glms_vec2_lerp(a, b, t));
    const vec2s speed = glms_vec2_scale(glms_vec2_sub(b, a), 3);
    *time = glm_clamp_zo(t + glms_vec2_dot(miss, speed) / (glms_vec2_norm2(speed) + 1e-9f));
    return glms_vec2_norm(miss);
}

/* Returns 0 if one curve fits, or else the point to split at. */
static size_t try_curve(const Span *span, float tolerance, Curve *curve)
{
    float times[MOST_POINTS] = {0};
    for (size_t i = 1; i <= span->last; i++)
        times[i] = times[i - 1] + glms_vec2_distance(span->points[i - 1], span->points[i]);
    const float length = times[span->last];
    for (size_t i = 1; i <= span->last; i++)
        times[i] /= length;
    size_t worst = 1;
    for (int round = 0; round < ROUNDS; round++) {
        *curve = best_curve(span, times, length);
        float most = 0;
        for (size_t i = 1; i < span->last; i++) {
            refine(span->points[0], curve, span->points[i], &times[i]);
            const float miss = refine(span->points[0], curve, span->points[i], &times[i]);
            if (miss > most)
                most = miss, worst = i;
        }
        if (most <= tolerance)
            return 0;
        if (most > 16 * tolerance)
            break;
    }
    return worst;
}

/* NOLINTNEXTLINE(misc-no-recursion): long spans are halved, so it is not far past MOST_POINTS deep
 */
static void fit_span(const Fit *fit, const Span *span)
{
    const vec2s *points = span->points;
    Curve curve = {.end = points[span->last], .is_straight = true};
    const size_t split = is_straight(span, fit->tolerance) ? 0
                         : span->last >= MOST_POINTS       ? span->last / 2
                                                     : try_curve(span, fit->tolerance, &curve);
    if (!split) {
        fit->take(fit->user, &curve);
        return;
    }
    const vec2s ahead = towards(points[split - 1], points[split + 1]);
    fit_span(fit, &(Span){points, split, {span->leaving[0], glms_vec2_negate(ahead)}});
    fit_span(fit, &(Span){points + split, span->last - split, {ahead, span->leaving[1]}});
}

static bool is_corner(vec2s before, vec2s at, vec2s after)
{
    return glms_vec2_dot(towards(before, at), towards(at, after)) < CORNER_COSINE;
}

void fit_curves(const Fit *fit, const Polyline *line)
{
    if (line->count < 2)
        return;
    const vec2s *p = line->items;
    const size_t last = line->count - 1;
    const bool is_loop = last > 2 && glms_vec2_distance(p[0], p[last]) < NEAREST_POINTS &&
                         !is_corner(p[last - 1], p[0], p[1]);
    for (size_t from = 0, to = 1; to <= last; to++) {
        if (to < last && !is_corner(p[to - 1], p[to], p[to + 1]))
            continue;
        const vec2s before = is_loop && from == 0 ? p[last - 1] : p[from];
        const vec2s after = is_loop && to == last ? p[1] : p[to];
        fit_span(fit, &(Span){p + from,
                              to - from,
                              {towards(before, p[from + 1]), towards(after, p[to - 1])}});
        from = to;
    }
}
