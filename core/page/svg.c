#include "core/page/svg.h"

#include "core/page/hull_shapes.h"
#include "core/page/png.h"
#include "core/page/stroke_paths.h"

#include <stdlib.h>

typedef struct Entry {
    const InkStroke *stroke;
    const InkStroke *nearest; /* of its object's */
} Entry;

static int by_paint_order(const InkStroke *a, const InkStroke *b)
{
    return (a > b) - (a < b);
}

static int by_object(const void *first, const void *second)
{
    const Entry *a = first, *b = second;
    const int order = strcmp(a->stroke->object, b->stroke->object);
    return order ? order : by_paint_order(a->stroke, b->stroke);
}

static int by_nearest(const void *first, const void *second)
{
    const Entry *a = first, *b = second;
    const int order = by_paint_order(a->nearest, b->nearest);
    return order ? order : by_paint_order(a->stroke, b->stroke);
}

/* Brings each object's strokes together, with the nearest object last. */
static void sort_entries(Entry *entries, size_t count)
{
    qsort(entries, count, sizeof *entries, by_object);
    for (size_t i = count; i-- > 0;) {
        const bool goes_on =
            i + 1 < count && strcmp(entries[i].stroke->object, entries[i + 1].stroke->object) == 0;
        entries[i].nearest = goes_on ? entries[i + 1].nearest : entries[i].stroke;
    }
    qsort(entries, count, sizeof *entries, by_nearest);
}

static void open_layer(Markup *out, const char *id, const char *label, float opacity)
{
    markup_text(out, "<g id=\"");
    markup_text(out, id);
    markup_text(out, "\" inkscape:groupmode=\"layer\" inkscape:label=\"");
    markup_text(out, label);
    if (opacity < 1) {
        markup_text(out, "\" opacity=\"");
        markup_number(out, opacity, 3);
    }
    markup_text(out, "\">\n");
}

/* Where a group's text starts, and where its contents do. */
typedef struct Group {
    size_t start, contents;
} Group;

/* A name is never an id, which would have to be unique and of few letters. */
static Group open_group(Markup *out, const char *name)
{
    const size_t start = out->text.count;
    markup_text(out, "<g inkscape:label=\"");
    markup_name(out, name);
    markup_text(out, "\"><title>");
    markup_name(out, name);
    markup_text(out, "</title>\n");
    return (Group){start, out->text.count};
}

static void close_group(Markup *out, Group group)
{
    if (out->text.count == group.contents)
        out->text.count = group.start;
    else
        markup_text(out, "</g>\n");
}

static bool is_hidden(const InkStroke *stroke)
{
    return stroke->flags & INK_STROKE_HIDDEN;
}

/* Faint lines do not darken where they cross, so as much as can be is left to their layer. */
static float layer_opacity(const InkStroke *strokes, size_t count, bool hidden)
{
    float most = 0;
    for (size_t i = 0; i < count; i++)
        most = is_hidden(&strokes[i]) == hidden ? glm_max(most, strokes[i].opacity) : most;
    return most > 0 ? most : 1;
}

static void add_strokes(Markup *out, const InkStroke *strokes, size_t count, bool hidden,
                        float opacity)
{
    Entry *entries = memory_alloc(out->page->memory, count, sizeof *entries);
    if (!entries) {
        out->text.failed = true;
        return;
    }
    size_t chosen = 0;
    for (size_t i = 0; i < count; i++)
        if (is_hidden(&strokes[i]) == hidden)
            entries[chosen++].stroke = &strokes[i];
    sort_entries(entries, chosen);
    StrokePaths paths = {out};
    for (size_t i = 0; i < chosen;) {
        const InkStroke *nearest = entries[i].nearest;
        const Group group = open_group(out, nearest->object);
        for (; i < chosen && entries[i].nearest == nearest; i++) {
            InkStroke stroke = *entries[i].stroke;
            stroke.opacity /= opacity;
            add_stroke_paths(&paths, &stroke);
        }
        close_group(out, group);
    }
    stroke_paths_free(&paths);
    memory_free(out->page->memory, entries);
}

static void add_size(Markup *out, const char *unit)
{
    markup_text(out, " width=\"");
    markup_length(out, out->page->width);
    markup_text(out, unit);
    markup_text(out, "\" height=\"");
    markup_length(out, out->page->height);
    markup_text(out, unit);
    markup_text(out, "\"");
}

static void open_drawing(Markup *out)
{
    markup_text(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                     "<svg xmlns=\"http://www.w3.org/2000/svg\""
                     " xmlns:xlink=\"http://www.w3.org/1999/xlink\""
                     " xmlns:inkscape=\"http://www.inkscape.org/namespaces/inkscape\""
                     " version=\"1.1\"");
    add_size(out, "mm");
    markup_text(out, " viewBox=\"0 0 ");
    markup_length(out, out->page->width);
    markup_text(out, " ");
    markup_length(out, out->page->height);
    markup_text(out, "\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n");
}

static void add_background(Markup *out)
{
    open_layer(out, "background", "Background", 1);
    markup_text(out, "<rect");
    add_size(out, "");
    markup_paint(out, "fill", out->page->params.film_paper.raw, 1);
    markup_text(out, "/>\n</g>\n");
}

static InkStatus add_fill(Markup *out, InkError *error)
{
    Bytes png = {out->page->memory};
    const InkStatus status = add_png(&png, out->page, PASS_FILL, error);
    open_layer(out, "fill", "Fill", 1);
    markup_text(out, "<image");
    add_size(out, "");
    markup_text(out, " preserveAspectRatio=\"none\" xlink:href=\"data:image/png;base64,");
    markup_base64(out, &png);
    markup_text(out, "\"/>\n</g>\n");
    bytes_free(&png);
    return status;
}

static InkStatus draw_and_send(Markup *out, const InkStroke *strokes, size_t count, InkError *error)
{
    const Page *page = out->page;
    open_drawing(out);
    if (page->params.svg_background)
        add_background(out);
    if (page->params.svg_fill)
        TRY(add_fill(out, error));
    const bool has_hulls = page->passes[PASS_HULL].pixels;
    const float hidden = layer_opacity(strokes, count, true);
    const float visible = has_hulls ? 1 : layer_opacity(strokes, count, false);
    open_layer(out, "hidden", "Hidden lines", hidden);
    add_strokes(out, strokes, count, true, hidden);
    markup_text(out, "</g>\n");
    open_layer(out, "visible", "Visible lines", visible);
    if (has_hulls) {
        const Group group = open_group(out, "Hull outlines");
        TRY(add_hull_shapes(out, error));
        close_group(out, group);
    }
    add_strokes(out, strokes, count, false, visible);
    markup_text(out, "</g>\n</svg>\n");
    return page_send(page, &out->text, error);
}

InkStatus write_svg(Page *page, const InkStroke *strokes, size_t count, InkError *error)
{
    Markup out = {page, {page->memory}, {page->memory}};
    const InkStatus status = draw_and_send(&out, strokes, count, error);
    bytes_free(&out.text);
    memory_free(page->memory, out.line.items);
    return status;
}
