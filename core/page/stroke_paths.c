#include "core/page/stroke_paths.h"

/* In pixels */
#define TOLERANCE 0.2f
#define SMALLEST_PIECE 1.5f
#define SHORTEST_DASH 0.05f

static void start_path(Markup *out, const InkStroke *stroke, const char *paint)
{
    markup_text(out, "<path class=\"");
    markup_name(out, stroke->kind);
    markup_text(out, "\"");
    markup_paint(out, paint, stroke->color, stroke->opacity);
}

/* The stroke's dashes that touch a run, and all of that run. */
typedef struct Dashes {
    const InkDash *first, *end;
    InkDash whole;
} Dashes;

static Dashes dashes_of(const InkStroke *stroke, Run run)
{
    Dashes dashes = {.whole = {run.discs[0].along, run.discs[run.count - 1].along}};
    if (!stroke->dash_count)
        return dashes;
    dashes.first = stroke->dashes;
    dashes.end = stroke->dashes + stroke->dash_count;
    while (dashes.first < dashes.end && dashes.first->to < dashes.whole.from)
        dashes.first++;
    while (dashes.first < dashes.end && dashes.end[-1].from > dashes.whole.to)
        dashes.end--;
    return dashes;
}

/* Dashes are tied to the surface and differ in length, so each is listed. Some programs draw
 * neither a dash of no length nor a negative offset, so a path starts in the last gap, which
 * outlasts it. */
static void add_dash_array(Markup *out, const Dashes *dashes)
{
    const InkDash whole = dashes->whole;
    const float start = glm_max(dashes->first->from, whole.from);
    float reached = start;
    markup_text(out, " stroke-dasharray=\"");
    for (const InkDash *dash = dashes->first; dash < dashes->end; dash++) {
        const bool is_last = dash + 1 == dashes->end;
        const float on = glm_max(dash->to - reached, SHORTEST_DASH);
        const float off = is_last ? whole.to - whole.from : glm_max(dash[1].from - reached - on, 0);
        markup_length(out, on);
        markup_text(out, " ");
        markup_length(out, off);
        markup_text(out, is_last ? "\"" : " ");
        reached += on + off;
    }
    if (start - whole.from < SHORTEST_DASH)
        return;
    markup_text(out, " stroke-dashoffset=\"");
    markup_length(out, reached - start - (start - whole.from));
    markup_text(out, "\"");
}

static void add_centre_line(Markup *out, const InkStroke *stroke, Run run, const Dashes *dashes)
{
    start_path(out, stroke, "stroke");
    markup_text(out, " fill=\"none\" stroke-width=\"");
    markup_length(out, stroke->width);
    markup_text(out, "\"");
    if (stroke->dash_count)
        add_dash_array(out, dashes);
    markup_text(out, " d=\"");
    out->line.count = 0;
    for (size_t i = 0; i < run.count; i++)
        polyline_add(&out->line, run.discs[i].centre);
    markup_curves(out, TOLERANCE, run.is_closed);
    markup_text(out, "\"/>\n");
}

static void add_loops(Markup *out, const InkStroke *stroke, Run run)
{
    /* The two sides of a fine line must not meet. */
    const float tolerance = glm_clamp(stroke->width / 12, TOLERANCE / 4, TOLERANCE);
    run.is_closed &= run.count > 3;
    run.count -= run.is_closed;
    for (int side = 0; side <= run.is_closed; side++) {
        outline_run(run, side, &out->line);
        markup_curves(out, tolerance, true);
    }
}

static void add_outline(StrokePaths *paths, const InkStroke *stroke, Run run, const Dashes *dashes)
{
    Markup *out = paths->out;
    const size_t before = out->text.count;
    start_path(out, stroke, "fill");
    markup_text(out, " d=\"");
    const size_t empty = out->text.count;
    if (!stroke->dash_count)
        add_loops(out, stroke, run);
    for (const InkDash *dash = dashes->first; dash != dashes->end; dash++) {
        if (discs_between(out->page->memory, run, *dash, &paths->dash))
            add_loops(out, stroke, (Run){paths->dash.items, paths->dash.count});
        else
            out->text.failed = true;
    }
    if (out->text.count == empty)
        out->text.count = before;
    else
        markup_text(out, "\"/>\n");
}

/* A knot, or what the page's edge has left of a stroke. */
static bool is_speck(Run run)
{
    vec2s least = run.discs->centre, most = least;
    for (size_t i = 1; i < run.count; i++) {
        least = glms_vec2_minv(least, run.discs[i].centre);
        most = glms_vec2_maxv(most, run.discs[i].centre);
    }
    return glms_vec2_distance(least, most) < SMALLEST_PIECE;
}

static void add_run(StrokePaths *paths, const InkStroke *stroke, Run run)
{
    const Dashes dashes = dashes_of(stroke, run);
    if (is_speck(run) || (stroke->dash_count && dashes.first == dashes.end))
        return;
    run.is_closed = run.count == paths->stroke.count && stroke->flags & INK_STROKE_CLOSED;
    if (stroke->flags & INK_STROKE_EVEN)
        add_centre_line(paths->out, stroke, run, &dashes);
    else
        add_outline(paths, stroke, run, &dashes);
}

static bool is_shown(const Page *page, const Disc *disc)
{
    const vec2s at = disc->centre;
    return glm_max(glm_max(-at.x, at.x - (float)page->width),
                   glm_max(-at.y, at.y - (float)page->height)) < disc->radius;
}

void add_stroke_paths(StrokePaths *paths, const InkStroke *stroke)
{
    const Page *page = paths->out->page;
    if (!discs_of_stroke(page->memory, stroke, &paths->stroke)) {
        paths->out->text.failed = true;
        return;
    }
    Disc *discs = paths->stroke.items;
    const size_t count = paths->stroke.count;
    const vec2s corner = {{(float)page->desc.x, (float)page->desc.y}};
    for (size_t i = 0; i < count; i++)
        discs[i].centre = glms_vec2_sub(discs[i].centre, corner);
    for (size_t first = 0, end = 0; first < count; first = end + 1) {
        for (end = first; end < count && is_shown(page, &discs[end]);)
            end++;
        if (end - first > 1)
            add_run(paths, stroke, (Run){discs + first, end - first});
    }
}

void stroke_paths_free(StrokePaths *paths)
{
    memory_free(paths->out->page->memory, paths->stroke.items);
    memory_free(paths->out->page->memory, paths->dash.items);
}
