/* Follows a packet from the camera through blended layers, mirrors and glass. */
#ifndef CORE_KERNEL_PATH_PATH_H
#define CORE_KERNEL_PATH_PATH_H

#include "core/kernel/path/path_record.h"
#include "core/kernel/shading/through_hair.h"
#include "core/kernel/visibility/draw_order.h"
#include "core/kernel/visibility/overlays.h"

enum { MAX_SURFACES = 64 }; /* along one path, its branches included */

#define FAINTEST_PATH 0.002f
#define FAINTEST_INK 0.05f
#define FAINTEST_PRINTED_INK 0.3f

static void trace_path(Tracer *tracer, Path *path, vint active, int step, PathRecord *record);

/* The strongest way goes on in `next`, and gets lines. The others are traced here for their colour.
 * Returns the lanes that go on. */
/* NOLINTNEXTLINE(misc-no-recursion): bounded by MAX_SURFACES */
static vint branch(Tracer *tracer, const Surface *s, const vvec shares[WAY_COUNT], vfloat distance,
                   int step, Path *next, PathRecord *record)
{
    vfloat strongest = {0};
    for (int way = 0; way < WAY_COUNT; way++)
        strongest = vmax(largest(shares[way]), strongest);
    vint going = {0};
    for (int way = 0; way < WAY_COUNT; way++) {
        const vvec through = mul(s->path->through, min3(shares[way], grey(splat(1))));
        const vint worthwhile = s->lanes & (largest(through) > FAINTEST_PATH);
        const vint main = worthwhile & ~going & (largest(shares[way]) == strongest);
        going |= main;
        if (any(main))
            turn(next, s, way, main, through, distance);
        if (any(worthwhile & ~main)) {
            Path side = *s->path;
            side.inked = (vint){0};
            turn(&side, s, way, worthwhile & ~main, through, distance);
            trace_path(tracer, &side, worthwhile & ~main, step + 1, record);
        }
    }
    return going;
}

/* The lanes whose kind of ray the world shows itself to. */
INLINE vint sees_world(const Tracer *tracer, const Path *path)
{
    const Params *params = &tracer->stage->params;
    if (tracer->purpose == FOR_PROBE)
        return mask_if(params->world_diffuse);
    const vint bent =
        choose_int((path->history & LAST_REFRACTED) != 0, mask_if(params->world_refracted),
                   mask_if(params->world_reflected));
    return mask_if(tracer->stage->world.show_paper) |
           choose_int(path->bounces == 0, mask_if(params->world_visible), bent);
}

INLINE bool weighs_paint(const Tracer *tracer)
{
    return tracer->frame->filters_maps && tracer->purpose == FOR_PICTURE;
}

static void add_background(const Tracer *tracer, const Path *path, vint lanes, vfloat share,
                           PathRecord *record)
{
    const vint clear =
        lanes & (path->bounces == 0) & mask_if(tracer->stage->params.film_transparent);
    record->clear += only(clear, mean(path->through) * share);
    const bool has_pass = record->extras.rows && tracer->frame->outputs[PASS_ENVIRONMENT].pixels;
    if (!any(lanes & ~clear) && !has_pass)
        return;
    const vvec color =
        only3(sees_world(tracer, path), scale(background(tracer, path, lanes), share));
    add_light(record, path, lanes & ~clear, color, color);
    if (weighs_paint(tracer))
        add_paint(record, path, lanes, &(Paint){grey(share)});
    if (record->page.rows)
        record_page_background(tracer, record->page, path, lanes & ~clear, color, share);
    if (has_pass)
        add_direct(record->extras, EXTRA_ENVIRONMENT, path, lanes, color);
}

static void catch_shadow(Tracer *tracer, const Surface *s, vint lanes, vfloat share,
                         PathRecord *record)
{
    const vfloat uncaught = share * uncaught_share(tracer, s, lanes);
    add_background(tracer, s->path, lanes, uncaught, record);
    if (record->page.rows)
        record_page_shadow(tracer, record->page, s, lanes, share - uncaught);
}

/* Adds a surface's colour. Returns the lanes that go on, as `next` says. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static vint add_surface(Tracer *tracer, Surface *s, vfloat distance, int step, Path *next,
                        PathRecord *record)
{
    const Params *params = s->params;
    const Path *path = s->path;
    vfloat alpha = splat(1);
    vint outlined = s->lanes;
    if (params->surface_alpha_mode == ALPHA_BLEND && is_fed(&s->fed, FEED_ALPHA)) {
        alpha = fed_share(&s->fed, FEED_ALPHA, 1);
        outlined &= alpha >= params->surface_alpha_cutoff * params->surface_alpha;
    } else if (params->surface_alpha_mode == ALPHA_BLEND) {
        const vfloat pattern = alpha_pattern(params, &s->triangles, s->lanes);
        alpha = params->surface_alpha * pattern;
        outlined &= pattern >= params->surface_alpha_cutoff;
    }
    if (params->surface_alpha_mode == ALPHA_BLEND && tracer->stage->has_draw_order)
        alpha = alpha_in_order(tracer, s, distance, alpha);
    /* A decal stands in for the surface under it only where that is hardly seen. */
    if (s->shader->is_decal)
        outlined &= 1 - alpha <= FAINTEST_INK;
    if (tracer->frame->wants_data && tracer->purpose <= FOR_DATA)
        record_data(tracer, s, outlined, record);
    /* Lines go by the shape, whatever its normals were edited to. */
    const vvec edited = s->smooth;
    s->smooth = s->form;
    record_surface(tracer, s, outlined & path->inked, record);
    s->smooth = edited;
    next->layer += outlined & 1;

    const vfloat hole = alpha * holdout_share(s);
    vfloat held = hole;
    if (s->object->shadow_catcher) {
        const vint catching = catching_lanes(s);
        held = choose(catching, alpha, hole);
        if (any(catching) &&
            (tracer->purpose == FOR_PICTURE || record->extras.rows || record->page.rows))
            catch_shadow(tracer, s, catching, alpha - hole, record);
    }
    const vfloat shown = alpha - held;
    const vfloat bends = one_if(path->bounces < params->film_bounces);
    const bool thin = params->surface_ior == 1;
    const vfloat mirror = shown * fed_share(&s->fed, FEED_REFLECT, params->surface_reflect) * bends;
    const vfloat glass = (shown - mirror) *
                         fed_share(&s->fed, FEED_REFRACT, params->surface_refract) *
                         (thin ? splat(1) : bends);
    const vfloat own = shown - mirror - glass;
    const vint all = s->lanes;
    if (record->extras.rows && tracer->frame->outputs[PASS_EMISSION].pixels)
        record_emission(record->extras, s, shown, own);
    s->lanes &= tracer->purpose == FOR_LINES
                    ? (own + held < 1) | mask_if(has_shade_line(s->shader))
                    : mask_if(tracer->purpose != FOR_DATA || record->page.rows);
    record->clear += only(all & (path->bounces == 0), mean(path->through) * hole);
    const vvec unpainted = sub(s->base, s->paint.color);
    if (any(s->lanes & (own > 0))) {
        Shade shade = shade_surface(tracer, s, alpha);
        if (has_shade_line(s->shader))
            record_shade(tracer, s, outlined & path->inked, &shade, record);
        if (s->shader->part == PART_HAIR && tracer->stage->features_show)
            shade = with_features(tracer, s, distance, shade);
        const Shade seen = as_printed(tracer, s, &shade);
        add_light(record, path, s->lanes, scale(seen.color, own), scale(seen.tone, own));
        if (record->page.rows)
            record_page_surface(tracer, record->page, s, &shade, seen.color, own);
    }
    s->lanes = all;
    if (weighs_paint(tracer)) {
        const float name = (float)(s->shader->name_hash & 255) / 64;
        const vfloat shares = own + 0.7f * glass + (mirror + glass) * mean(unpainted);
        add_paint(record, path, all,
                  &(Paint){scale(s->paint.color, own), s->paint.place + name + JUMP * shares,
                           s->paint.step});
    }
    if (!any(all & (own + held < 1)))
        return splat_int(0);

    const vvec tinted_glass = scale(s->base, glass);
    if (any(all & (mirror + glass > 0))) {
        Paint paint = {0};
        const vvec glow = scale(emission(s, &paint), mirror + glass);
        add_light(record, path, all, glow, glow);
        paint.color = scale(paint.color, mirror + glass);
        if (weighs_paint(tracer))
            add_paint(record, path, all, &paint);
    }
    const vvec shares[WAY_COUNT] = {add(grey(1 - alpha), only3(mask_if(thin), tinted_glass)),
                                    scale(s->base, mirror), only3(mask_if(!thin), tinted_glass)};
    return branch(tracer, s, shares, distance, step, next, record);
}

/* Ink is laid down once. So what shows in or through a printed surface is traced to its end here,
 * unprinted, and the sum is printed. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static void print_see_through(Tracer *tracer, Surface *s, vfloat distance, int step,
                              PathRecord *record)
{
    const vvec color = record->color, tone = record->tone, through = s->path->through;
    const vfloat clear = record->clear;
    Path rest = *s->path;
    tracer->unprinted = true;
    const vint going = add_surface(tracer, s, distance, step, &rest, record);
    trace_path(tracer, &rest, going, step + 1, record);
    tracer->unprinted = false;

    const vvec share = scale(through, 1 - (record->clear - clear) / mean(through));
    const vvec least = max3(share, grey(splat(1e-6f)));
    const vvec gain = {1 / least.x, 1 / least.y, 1 / least.z};
    const Shade sum = {mul(sub(record->color, color), gain), mul(sub(record->tone, tone), gain)};
    const Shade printed = print_shade(tracer, s, &sum);
    record->color = choose3(s->lanes, add(color, mul(printed.color, share)), record->color);
    record->tone = choose3(s->lanes, add(tone, mul(printed.tone, share)), record->tone);
    if (record->page.rows)
        record_print(tracer, record->page, s, &sum, printed.color, share);
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static vint meet_surface(Tracer *tracer, Surface *s, vfloat distance, int step, Path *next,
                         PathRecord *record)
{
    const Params *params = s->params;
    const bool see_through = params->surface_alpha_mode == ALPHA_BLEND ||
                             params->surface_reflect > 0 || params->surface_refract > 0;
    if (!see_through || !prints_everything(params) || tracer->unprinted ||
        ((s->object->holdout || s->object->shadow_catcher) &&
         any(s->lanes & (s->path->bounces == 0))))
        return add_surface(tracer, s, distance, step, next, record);
    print_see_through(tracer, s, distance, step, record);
    return splat_int(0);
}

static void meet_background(const Tracer *tracer, Path *path, vint lanes, PathRecord *record)
{
    record_end(tracer, path, lanes, SAW_BACKGROUND, splat(FARTHEST), record);
    add_background(tracer, path, lanes, splat(1), record);
}

/* A hull that is seen directly is ink, and lies over the fill. Returns the lanes that end on one.
 */
static vint meet_hulls(Tracer *tracer, Path *path, vint active, const Packet *packet, int step,
                       PathRecord *record)
{
    const HullHits hulls = see_hulls(tracer, path, active, packet);
    record_end(tracer, path, hulls.lanes, SAW_HULL, hulls.depth, record);
    if (step == 0) {
        record->hull = hulls;
        return splat_int(0);
    }
    add_light(record, path, hulls.lanes, hulls.color, hulls.color);
    return hulls.lanes;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static void trace_path(Tracer *tracer, Path *path, vint active, int step, PathRecord *record)
{
    for (; step < MAX_SURFACES && any(active) && !is_cancelled(tracer); step++) {
        const float faintest = tracer->unprinted ? FAINTEST_PRINTED_INK : FAINTEST_INK;
        path->inked &= (path->layer < MAX_LAYERS) & (largest(path->through) > faintest);
        Packet packet;
        find_surfaces(tracer, path, active, &packet);
        path->passed = tracer->stage->has_sheets ? raise_overlays(tracer, path, active, &packet)
                                                 : splat_int(UNDERMOST);
        if (tracer->stage->has_hulls && tracer->purpose != FOR_PROBE)
            active &= ~meet_hulls(tracer, path, active, &packet, step, record);
        const vint missed = active & (packet.hits.instance == BVH_MISS);
        if (any(missed))
            meet_background(tracer, path, missed, record);

        Path next = *path;
        vint going = {0};
        FOR_EACH_DISTINCT (instance, packet.hits.instance, active & ~missed) {
            Surface surface;
            surface_init(&surface, tracer, path, &packet, &instance);
            const vint shaders = shaders_of(tracer->stage, surface.object, &surface.triangles);
            FOR_EACH_DISTINCT (shader, shaders, instance.lanes) {
                surface_set_shader(&surface, tracer, &shader);
                going |= meet_surface(tracer, &surface, packet.rays.far, step, &next, record);
            }
        }
        active = going;
        if (any(active))
            *path = next;
    }
}

#endif
