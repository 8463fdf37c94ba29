#include "core/page/hull_shapes.h"

#include <stdlib.h>

#define TOLERANCE 0.2f  /* in pixels */
#define LEAST_AREA 1.5f /* in square pixels */

enum {
    LEAST_COVER = 48,  /* of 255: well under half, or thin outlines would break up */
    OTHER_COLOR = 48,  /* levels from a shape's first pixel, at which the next shape begins */
    FEWEST_PIXELS = 16 /* that a shape takes whatever their colours */
};

typedef enum Membership { IN_NO_SHAPE, IN_THIS_SHAPE, IN_EARLIER_SHAPE } Membership;

typedef struct Cell {
    Rgba rgba;
    uint8_t walked; /* a bit for each of its sides */
    uint8_t membership;
} Cell;

/* The picture, within a border of empty cells. */
typedef struct Tracing {
    Markup *out;
    Cell *cells;
    ptrdiff_t stride;
    LIST(ptrdiff_t) shape;
} Tracing;

/* Clockwise */
static const int sides[4][2] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};

static ptrdiff_t step_to(const Tracing *tracing, int side)
{
    return sides[side % 4][0] + sides[side % 4][1] * tracing->stride;
}

static bool is_inside(const Tracing *tracing, ptrdiff_t at)
{
    return tracing->cells[at].membership == IN_THIS_SHAPE;
}

static bool is_free_ink(const Cell *cell)
{
    return cell->rgba.v[3] >= LEAST_COVER && cell->membership == IN_NO_SHAPE;
}

static float cover_at(const Tracing *tracing, ptrdiff_t at)
{
    return (float)tracing->cells[at].rgba.v[3] / 255;
}

/* The edge lies where the shape holds as much ink as its pixels do. */
static vec2s edge_beside(const Tracing *tracing, ptrdiff_t at, int side)
{
    const ptrdiff_t step = step_to(tracing, side), row = at / tracing->stride;
    const float own = cover_at(tracing, at);
    /* It laps a little over the next shape, so that no seam shows. */
    const float beyond = glm_min(cover_at(tracing, at + step), (float)LEAST_COVER / 255);
    const float reach = beyond + (is_inside(tracing, at - step) ? own - 0.5f : own / 2);
    return (vec2s){{(float)(at % tracing->stride) - 0.5f + reach * (float)sides[side][0],
                    (float)row - 0.5f + reach * (float)sides[side][1]}};
}

/* Pixels leave a tremor in an edge, which would pass for corners. */
static void steady(Polyline *loop)
{
    const vec2s first = loop->items[0];
    vec2s before = loop->items[loop->count - 1];
    for (size_t i = 0; i < loop->count; i++) {
        const vec2s own = loop->items[i], after = i + 1 < loop->count ? loop->items[i + 1] : first;
        loop->items[i] = glms_vec2_lerp(own, glms_vec2_lerp(before, after, 0.5f), 0.5f);
        before = own;
    }
}

static void walk_round(Tracing *tracing, ptrdiff_t at, int side)
{
    Polyline *loop = &tracing->out->line;
    loop->count = 0;
    while (!(tracing->cells[at].walked >> side & 1)) {
        tracing->cells[at].walked |= 1 << side;
        polyline_add(loop, edge_beside(tracing, at, side));
        const ptrdiff_t ahead = at + step_to(tracing, side + 1),
                        across = ahead + step_to(tracing, side);
        if (is_inside(tracing, across))
            at = across, side = (side + 3) % 4;
        else if (is_inside(tracing, ahead))
            at = ahead;
        else
            side = (side + 1) % 4;
    }
    if (loop->count > 2) {
        steady(loop);
        polyline_add(loop, loop->items[0]);
    }
    markup_curves(tracing->out, TOLERANCE, true);
}

static bool joins(const Tracing *tracing, const Cell *cell, const Cell *seed)
{
    bool is_alike = true;
    for (int c = 0; c < 3; c++)
        is_alike &= abs(cell->rgba.v[c] - seed->rgba.v[c]) < OTHER_COLOR;
    return is_free_ink(cell) && (is_alike || tracing->shape.count < FEWEST_PIXELS);
}

static bool gather_shape(Tracing *tracing, ptrdiff_t seed)
{
    const Memory *memory = tracing->out->page->memory;
    tracing->shape.count = 0;
    for (size_t done = 0; done == 0 || done < tracing->shape.count; done++) {
        if (!LIST_RESERVE(memory, tracing->shape, 9))
            return false;
        const ptrdiff_t middle = done ? tracing->shape.items[done] : seed;
        for (int i = 4; i < 4 + 9; i++) { /* from the middle, so that the seed comes first */
            const ptrdiff_t at = middle + (i / 3 % 3 - 1) * tracing->stride + i % 3 - 1;
            if (joins(tracing, &tracing->cells[at], &tracing->cells[seed])) {
                tracing->cells[at].membership = IN_THIS_SHAPE;
                tracing->shape.items[tracing->shape.count++] = at;
            }
        }
    }
    return true;
}

static void add_shape(Tracing *tracing)
{
    double area = 0, sum[3] = {0};
    for (size_t i = 0; i < tracing->shape.count; i++) {
        const ptrdiff_t at = tracing->shape.items[i];
        area += cover_at(tracing, at);
        for (int c = 0; c < 3; c++)
            sum[c] += cover_at(tracing, at) * (double)tracing->cells[at].rgba.v[c] / 255;
    }
    if (area < LEAST_AREA)
        return;
    float color[3];
    for (int c = 0; c < 3; c++)
        color[c] = srgb_to_linear((float)(sum[c] / area));
    markup_text(tracing->out, "<path class=\"hull\"");
    markup_paint(tracing->out, "fill", color, 1);
    markup_text(tracing->out, " d=\"");
    for (size_t i = 0; i < tracing->shape.count; i++) {
        const ptrdiff_t at = tracing->shape.items[i];
        if (!is_inside(tracing, at + 1) && !(tracing->cells[at].walked & 1))
            walk_round(tracing, at, 0);
    }
    markup_text(tracing->out, "\"/>\n");
}

static InkStatus trace(Tracing *tracing, InkError *error)
{
    Page *page = tracing->out->page;
    for (int y = 0; y < page->height; y++) {
        TRY(page_reach_row(page, y, error));
        for (int x = 0; x < page->width; x++) {
            const float *pixel = page_pixel(page, PASS_HULL, x, y);
            tracing->cells[(y + 1) * tracing->stride + x + 1].rgba =
                page_rgba(page, pixel, pixel[3]);
        }
    }
    for (ptrdiff_t at = 0; at < (page->height + 1) * tracing->stride; at++) {
        if (!is_free_ink(&tracing->cells[at]))
            continue;
        if (!gather_shape(tracing, at))
            return FAIL_MEMORY(error);
        add_shape(tracing);
        for (size_t i = 0; i < tracing->shape.count; i++)
            tracing->cells[tracing->shape.items[i]].membership = IN_EARLIER_SHAPE;
    }
    return INK_OK;
}

InkStatus add_hull_shapes(Markup *out, InkError *error)
{
    const Page *page = out->page;
    Tracing tracing = {out, .stride = page->width + 2};
    tracing.cells = memory_zeroed(page->memory, (size_t)tracing.stride * (size_t)(page->height + 2),
                                  sizeof(Cell));
    const InkStatus status = tracing.cells ? trace(&tracing, error) : FAIL_MEMORY(error);
    memory_free(page->memory, tracing.cells);
    memory_free(page->memory, tracing.shape.items);
    return status;
}
