#include "core/strokes/finish.h"

#include "core/strokes/dashes.h"
#include "core/strokes/pen.h"

/* In pixels. */
#define SHORTEST_STROKE 1.5f
#define TOLERANCE 0.04f
enum { LONGEST_SEGMENT = 12 };

static const char *const KIND_NAMES[] = {[LINE_MARKED] = "marked",
                                         [LINE_SILHOUETTE] = "silhouette",
                                         [LINE_INTERSECTION] = "intersection",
                                         [LINE_CREASE] = "crease",
                                         [LINE_OBJECT] = "object",
                                         [LINE_MATERIAL] = "material",
                                         [LINE_SHADE] = "shade"};
_Static_assert(COUNT_OF(KIND_NAMES) == LINE_KIND_COUNT, "Each kind of line needs its name.");

typedef struct Finishing {
    Sheet *sheet;
    Pace brush;
    const InkDash *dash, *dashes_end; /* those still to come; NULL for a solid stroke */
} Finishing;

static bool lies_between(const Trail *part, Pace brush, const Station *a, const Station *b,
                         const Station *s)
{
    const float share = (float)(s - a) / (float)(b - a);
    const float pixel = camera_footprint(&part->frame->camera, s->depth);
    const float slip = fabsf(glm_lerp(a->along, b->along, share) - s->along) * brush.length;
    return s->owner == a->owner && slip < 0.25f &&
           squared_distance_to_segment(s->at, a->at, b->at) < TOLERANCE * TOLERANCE &&
           fabsf(glm_lerp(a->radius, b->radius, share) - s->radius) < TOLERANCE &&
           (s->source->is_hidden ||
            fabsf(glm_lerp(a->depth, b->depth, share) - s->depth) < 2 * pixel) &&
           glms_vec3_distance2(s->color, a->color) < 1e-4f;
}

/* The furthest station that one segment can reach. */
static size_t end_of_segment(const Trail *part, Pace brush, size_t first)
{
    const Station *s = part->stations;
    size_t last = first + LONGEST_SEGMENT < part->count ? first + LONGEST_SEGMENT : part->count - 1;
    for (size_t i = first + 1; i < last;)
        if (lies_between(part, brush, &s[first], &s[last], &s[i]))
            i++;
        else
            last = first + (last - first) * 2 / 3, i = first + 1;
    return last;
}

static Nib nib_between(const Station *a, const Station *b, float share)
{
    const vec2s at = glms_vec2_lerp(a->at, b->at, share);
    return (Nib){at.x, at.y, glm_lerp(a->radius, b->radius, share),
                 glm_lerp(a->depth, b->depth, share), glm_lerp(a->along, b->along, share)};
}

static bool add_segment(const Frame *frame, const Finishing *finishing, const Station *a,
                        const Station *b, float from, float to)
{
    const Rect region = frame->region;
    const float reach = WIDEST_BRUSH * glm_max(a->radius, b->radius) + 2 * LONGEST_SEGMENT;
    if (a->at.x + reach < (float)region.x0 || a->at.x - reach > (float)region.x1 ||
        a->at.y + reach < (float)region.y0 || a->at.y - reach > (float)region.y1)
        return true;
    return LIST_APPEND(frame->memory, finishing->sheet->segments,
                       (Segment){nib_between(a, b, from), nib_between(a, b, to), a->color, a->owner,
                                 a->source->shader, finishing->brush.length,
                                 finishing->brush.halving, a->source->is_hidden});
}

/* `start` and `end` are their distances along the stroke. */
static bool add_segments(const Frame *frame, Finishing *finishing, const Station *a,
                         const Station *b, float start, float end)
{
    if (!finishing->dash)
        return add_segment(frame, finishing, a, b, 0, 1);
    for (; finishing->dash < finishing->dashes_end && finishing->dash->from <= end;
         finishing->dash++) {
        if (!add_segment(frame, finishing, a, b, ramp_between(finishing->dash->from, start, end),
                         ramp_between(finishing->dash->to, start, end)))
            return false;
        if (finishing->dash->to > end)
            break;
    }
    return true;
}

/* Makes a width that hardly changes even. */
static Stroke describe(const Trail *part, bool closed)
{
    const Stage *stage = part->frame->stage;
    const LinePoint *source = part->stations->source;
    const float share = 1 / (float)part->count;
    double radius = 0, depth = 0;
    float least = INFINITY, most = 0;
    vec3s color = {{0}};
    size_t votes[LINE_KIND_COUNT] = {0}, kind = 0;
    for (const Station *s = part->stations; s < part->stations + part->count; s++) {
        radius += s->radius, depth += s->depth;
        least = glm_min(least, s->radius), most = glm_max(most, s->radius);
        color = glms_vec3_muladds(s->color, share, color);
        kind = ++votes[s->source->kind] > votes[kind] ? s->source->kind : kind;
    }
    radius /= (double)part->count;
    const bool is_even = most - least <= glm_min(0.1f * most, 0.1f);
    for (size_t i = 0; is_even && i < part->count; i++)
        part->stations[i].radius = (float)radius;
    const uint32_t flags = (closed ? INK_STROKE_CLOSED : 0) | (is_even ? INK_STROKE_EVEN : 0) |
                           (source->is_hidden ? INK_STROKE_HIDDEN : 0);
    const Object *object = &stage->objects.items[stage->instances.items[source->instance].object];
    return (Stroke){
        .described = {.flags = flags,
                      .kind = KIND_NAMES[kind],
                      .object = object->name,
                      .material = stage->shaders.items[source->shader].name,
                      .width = 2 * (float)radius,
                      .color = {color.r, color.g, color.b},
                      .opacity = params_at(part, 0)->lines_opacity * pen_at(part, 0)->brush_cover},
        .depth = (float)depth * share};
}

static bool add_point(const Memory *memory, Sheet *sheet, const Station *s)
{
    return !sheet->keeps_strokes ||
           LIST_APPEND(memory, sheet->points, (InkStrokePoint){s->at.x, s->at.y, 2 * s->radius});
}

static bool add_part(const Trail *part, bool closed, Pace brush, Pace dashes, Sheet *sheet)
{
    const Frame *frame = part->frame;
    Station *s = part->stations;
    Stroke stroke = describe(part, closed);
    InkStroke *described = &stroke.described;
    if (closed)
        s[part->count - 1].at = s->at, s[part->count - 1].radius = s->radius;
    stroke.first_point = sheet->points.count, stroke.first_dash = sheet->dashes.count;
    Finishing finishing = {sheet, brush};
    if (dashes.length > 0) {
        if (!add_dashes(part, dash_pattern_of(part), dashes, &sheet->dashes))
            return false;
        if (sheet->dashes.count == stroke.first_dash)
            return true;
        finishing.dash = sheet->dashes.items + stroke.first_dash;
        finishing.dashes_end = sheet->dashes.items + sheet->dashes.count;
    }
    bool ok = add_point(frame->memory, sheet, s);
    for (size_t first = 0, last = 0; ok && first + 1 < part->count; first = last) {
        last = end_of_segment(part, brush, first);
        const float start = described->length;
        described->length += glm_max(glms_vec2_distance(s[first].at, s[last].at), 1e-2f);
        ok = add_point(frame->memory, sheet, &s[last]) &&
             (!sheet->keeps_segments ||
              add_segments(frame, &finishing, &s[first], &s[last], start, described->length));
    }
    for (size_t i = stroke.first_dash; i < sheet->dashes.count; i++) {
        InkDash *dash = &sheet->dashes.items[i];
        *dash =
            (InkDash){glm_min(dash->from, described->length), glm_min(dash->to, described->length)};
    }
    described->point_count = (uint32_t)(sheet->points.count - stroke.first_point);
    described->dash_count = (uint32_t)(sheet->dashes.count - stroke.first_dash);
    return ok && (!sheet->keeps_strokes || LIST_APPEND(frame->memory, sheet->strokes, stroke));
}

/* In pixels. An image keeps its proportions at the line's own width. */
static float brush_period(const Trail *stroke)
{
    const Station *middle = &stroke->stations[stroke->count / 2];
    const Shader *shader = &stroke->frame->stage->shaders.items[middle->source->shader];
    const Texture *image = shader->params.stroke_brush_image.texture;
    if (!image)
        return BRUSH_LENGTH * pen_at(stroke, 0)->unit;
    const float width =
        width_in_pixels(stroke->frame, &shader->params, shader->params.lines_width, middle->depth);
    return glm_max(width * (float)image->width / (float)image->height, 4);
}

static bool is_seen(const Frame *frame, const Station *s)
{
    const float reach = s->radius + 2;
    return !s->is_unseen && s->at.x > -reach && s->at.x < (float)frame->width + reach &&
           s->at.y > -reach && s->at.y < (float)frame->height + reach;
}

bool finish_stroke(const Trail *stroke, size_t first, size_t last, Sheet *sheet)
{
    Station *s = stroke->stations;
    const DashPattern pattern = dash_pattern_of(stroke);
    const bool has_brush = pen_at(stroke, 0)->has_brush;
    if (has_brush || pattern.period > 0)
        SMOOTH(stroke, anchor, steps_in(stroke, 6), ENDS_KEPT);
    const bool has_image = params_at(stroke, 0)->stroke_brush_image.texture;
    const Pace brush = has_brush ? find_pace(stroke, brush_period(stroke), has_image) : (Pace){0};
    for (size_t i = 0; i < stroke->count; i++)
        s[i].along = has_brush ? s[i].spare : 0;
    const Pace dashes = pattern.period > 0 ? find_pace(stroke, pattern.period, true) : (Pace){0};
    for (size_t from = first, end = first; from < last; from = end + 1) {
        for (end = from; end <= last && is_seen(stroke->frame, &s[end]);)
            end++;
        if (end - from < 2 || (float)(end - 1 - from) * stroke->step < SHORTEST_STROKE)
            continue;
        const Trail part = trail_part(stroke, from, end - 1);
        if (!add_part(&part, part.count == stroke->lap + 1, brush, dashes, sheet))
            return false;
    }
    return true;
}
