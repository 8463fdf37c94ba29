/* What samples bring back for the passes of layered files and plates. */
#ifndef CORE_KERNEL_PATH_PAGE_RECORD_H
#define CORE_KERNEL_PATH_PAGE_RECORD_H

#include "core/kernel/path/layers.h"
#include "core/kernel/shading/plates.h"
#include "core/kernel/shading/shade.h"

/* The first row of each. Until a sample is finished, the colours of the last three hold only how
 * they differ from the picture's, and the flats' alpha is the share that shows no surface. */
enum {
    PAGE_PAPER = 0,
    PAGE_FLAT = 3,
    PAGE_PLATES = 7,
    PAGE_UNPRINTED = 11,
    PAGE_UNTONED = 15,
    PAGE_AVERAGED = 19,
    PAGE_UNSCREENED = PAGE_AVERAGED, /* what is still to be separated for the plates */
    PAGE_ROWS = 22
};

/* A packet's part of a block's rows. */
typedef struct PageRecord {
    float (*rows)[BLOCK]; /* NULL if none are wanted */
    int at;
} PageRecord;

INLINE vfloat page_share(PageRecord page, int row)
{
    return load(page.rows[row] + page.at);
}

INLINE vvec page_color(PageRecord page, int row)
{
    return (vvec){page_share(page, row), page_share(page, row + 1), page_share(page, row + 2)};
}

static void add_page_share(PageRecord page, int row, vint lanes, vfloat share)
{
    store_where(lanes, page.rows[row] + page.at, page_share(page, row) + share);
}

static void add_page_color(PageRecord page, int row, vint lanes, vvec color)
{
    store3_where(lanes, page.rows + row, page.at, add(page_color(page, row), color));
}

INLINE bool has_screens(const Params *params)
{
    return is_printed(params) ||
           (params->surface_model == MODEL_HALFTONE && !params->surface_unlit);
}

/* A graph that does its own lighting has no base colour, so its brightest band stands in. */
static vvec flat_color(const Surface *s, const Shade *shade)
{
    const CompiledGraph *graph = s->shader->graph;
    if (s->params->surface_unlit || (graph && graph->programs[USE_BRIGHTEST].result_count))
        return shade->lit;
    const float lift = s->params->lighting_lift;
    return along(emission(s, NULL), lift > 0 ? lifted(s->base, lift) : s->base, shaded_share(s));
}

/* `weight` is the share of the surface's colour that reaches the camera. */
static void record_print(Tracer *tracer, PageRecord page, const Surface *s, const Shade *shade,
                         vvec printed, vvec weight)
{
    const Params *params = s->params;
    const vvec white = grey(splat(1));
    const bool is_whole = prints_everything(params);
    const vvec bare = is_whole ? splat3(paper_between_dots(params)) : max3(shade->lit, printed);
    add_page_color(page, PAGE_UNTONED, s->lanes, mul(weight, sub(bare, printed)));
    add_page_share(page, PAGE_UNTONED + 3, s->lanes, mean(weight));
    add_page_color(page, PAGE_UNPRINTED, s->lanes,
                   mul(weight, sub(is_whole ? shade->tone : bare, printed)));
    add_page_share(page, PAGE_UNPRINTED + 3, s->lanes & mask_if(is_whole), mean(weight));
    if (!is_printed(params) || !tracer->frame->outputs[PASS_PLATES].pixels)
        return;
    const Inks plates = plates_of(tracer, s, inks_for(s, shade));
    for (int ink = 0; ink < INK_COUNT; ink++)
        add_page_share(page, PAGE_PLATES + ink, s->lanes, mean(weight) * (1 - plates.bare[ink]));
    add_page_color(page, PAGE_UNSCREENED, s->lanes,
                   mul(weight, sub(is_whole ? white : bare, printed)));
}

static void record_page_surface(Tracer *tracer, PageRecord page, Surface *s, const Shade *shade,
                                vvec printed, vfloat own)
{
    const vvec weight = scale(s->path->through, own);
    add_page_color(page, PAGE_FLAT, s->lanes, mul(weight, flat_color(s, shade)));
    if (!tracer->unprinted && has_screens(s->params))
        record_print(tracer, page, s, shade, printed, weight);
}

/* `color` is the background's, times `share`. Paper is what plates are printed on, and no ink. */
static void record_page_background(const Tracer *tracer, PageRecord page, const Path *path,
                                   vint lanes, vvec color, vfloat share)
{
    const vint direct = path->bounces == 0;
    add_page_share(page, PAGE_FLAT + 3, lanes & direct, mean(path->through) * share);
    add_page_color(page, PAGE_FLAT, lanes & ~direct, mul(path->through, color));
    if (tracer->stage->world.show_paper && !tracer->unprinted)
        add_page_color(page, PAGE_UNSCREENED, lanes, mul(path->through, sub(grey(share), color)));
}

/* `caught` is the share of the background that a catcher's shadow takes away. */
static void record_page_shadow(const Tracer *tracer, PageRecord page, const Surface *s, vint lanes,
                               vfloat caught)
{
    const vvec weight = scale(s->path->through, caught);
    add_page_share(page, PAGE_FLAT + 3, lanes, mean(weight));
    if (tracer->unprinted || !has_screens(s->params))
        return;
    const bool is_clear = tracer->stage->params.film_transparent;
    const vvec taken = is_clear ? (vvec){0} : mul(weight, background(tracer, s->path, lanes));
    add_page_color(page, PAGE_UNTONED, lanes, taken);
    add_page_share(page, PAGE_UNTONED + 3, lanes, mean(s->path->through));
    add_page_color(page, PAGE_UNPRINTED, lanes, taken);
    add_page_color(page, PAGE_UNSCREENED, lanes,
                   is_clear || tracer->stage->world.show_paper ? weight : taken);
    add_page_share(page, PAGE_PLATES + INK_BLACK, lanes,
                   one_if(1 - mean(weight) <= pixel_grain(s->path)));
}

/* `path` is the camera's own, and `paper` the background along it. */
static void finish_page(Tracer *tracer, PageRecord page, const Path *path, vvec paper, vvec color,
                        vfloat clear)
{
    const vint all = splat_int(-1);
    if (tracer->stage->params.print_one_bit)
        paper = grey(one_if(brightness(paper) > 0.5f));
    store3(page.rows + PAGE_PAPER, page.at, paper);
    store(page.rows[PAGE_FLAT + 3] + page.at,
          saturate(1 - clear - page_share(page, PAGE_FLAT + 3)));
    add_page_color(page, PAGE_UNPRINTED, all, color);
    add_page_color(page, PAGE_UNTONED, all, color);
    /* Light above white would flood the pixels that it barely touches. */
    static const int colors[] = {PAGE_PAPER, PAGE_FLAT, PAGE_UNPRINTED, PAGE_UNTONED};
    for (size_t i = 0; i < COUNT_OF(colors); i++)
        store3(page.rows + colors[i], page.at, clamp3(page_color(page, colors[i]), 0, 1));
    if (!tracer->frame->outputs[PASS_PLATES].pixels)
        return;
    const vvec rest = add(add(color, grey(clear)), page_color(page, PAGE_UNSCREENED));
    const Inks plates = plates_of_color(tracer, path, rest);
    for (int ink = 0; ink < INK_COUNT; ink++)
        add_page_share(page, PAGE_PLATES + ink, all, 1 - plates.bare[ink]);
}

#endif
