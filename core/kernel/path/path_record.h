/* What a packet brings back: its colour, its layers for lines, and its data for passes. */
#ifndef CORE_KERNEL_PATH_PATH_RECORD_H
#define CORE_KERNEL_PATH_PATH_RECORD_H

#include "core/kernel/path/extras.h"
#include "core/kernel/path/page_record.h"
#include "core/kernel/shading/catcher.h"
#include "core/kernel/shading/outline.h"

typedef struct PathRecord {
    vvec color, tone;
    Paint paint;
    vfloat clear; /* 1 - alpha */
    HullHits hull;
    vfloat last_depth, last_slope; /* of the last surface that lines are drawn for */
    vint last_owner;
    /* Of the first surface, for the data passes */
    vvec normal, base;
    vfloat depth, shadow;
    vint instance, shader;
    float (*aovs)[4][BLOCK]; /* where those of the block go */
    Extras extras;
    PageRecord page;
    Layer *layers;    /* NULL if none are wanted */
    int first_sample; /* of the packet within its block */
} PathRecord;

INLINE void add_light(PathRecord *record, const Path *path, vint lanes, vvec color, vvec tone)
{
    record->color = add(record->color, only3(lanes, mul(path->through, color)));
    record->tone = add(record->tone, only3(lanes, mul(path->through, tone)));
}

/* In units of Paint.place: any visible change in a share is then a jump. */
#define JUMP 16.0f

INLINE void add_paint(PathRecord *record, const Path *path, vint lanes, const Paint *paint)
{
    Paint *sum = &record->paint;
    sum->color = add(sum->color, only3(lanes, mul(path->through, paint->color)));
    sum->place += only(lanes, paint->place);
    sum->step += only(lanes, paint->step);
}

static Layer *layer_at(const Tracer *tracer, Layer *layer, int index)
{
    for (; layer && index > 0; index--) {
        if (!layer->next)
            layer->next = new_layer(tracer);
        layer = layer->next;
    }
    return layer;
}

/* Records the background or a hull, behind which no lines are drawn. */
static void record_end(const Tracer *tracer, Path *path, vint lanes, int32_t what, vfloat depth,
                       PathRecord *record)
{
    lanes &= path->inked;
    FOR_EACH_DISTINCT (group, path->layer, lanes) {
        Layer *layer = layer_at(tracer, record->layers, group.value);
        if (!layer)
            continue;
        store_where(group.lanes, layer->instance + record->first_sample, (vfloat)splat_int(what));
        store_where(group.lanes, layer->depth + record->first_sample, depth);
    }
    record->last_owner = choose_int(lanes, splat_int(what), record->last_owner);
    record->last_depth = choose(lanes, depth, record->last_depth);
    record->last_slope =
        choose(lanes, 4 * footprint(&tracer->frame->camera, depth), record->last_slope);
    path->inked &= ~lanes;
}

INLINE vint marked_primitives(const Triangles *triangles)
{
    vint primitive = triangles->primitive;
    for (int i = 0; triangles->mesh->marked_edges && i < LANES; i++)
        primitive[i] |= triangles->mesh->marked_edges[triangles->primitive[i]] & 7 ? HAS_MARK : 0;
    return primitive;
}

/* As in Cycles, a holdout object keeps its material in mirrors and through glass. */
INLINE vfloat holdout_share(const Surface *s)
{
    const vfloat share = fed_share(&s->fed, FEED_HOLDOUT, s->params->surface_holdout);
    return s->object->holdout ? choose(s->path->bounces == 0, splat(1), share) : share;
}

static void record_veil(Layer *layer, vint lanes, const Path *path, const PathRecord *record)
{
    for (int at = 0; at < BLOCK && !layer->is_veiled; at += LANES) {
        store3(layer->veil, at, (vvec){0});
        store3(layer->through, at, grey(splat(1)));
    }
    layer->is_veiled = true;
    store3_where(lanes, layer->veil, record->first_sample, record->color);
    store3_where(lanes, layer->through, record->first_sample, path->through);
}

static void record_surface(const Tracer *tracer, const Surface *s, vint lanes, PathRecord *record)
{
    const Path *path = s->path;
    const int at = record->first_sample;
    const int32_t shader = (int32_t)(s->shader - tracer->stage->shaders.items);
    FOR_EACH_DISTINCT (group, path->layer, lanes) {
        Layer *layer = layer_at(tracer, record->layers, group.value);
        if (!layer)
            continue;
        const vint where = group.lanes;
        store_where(where, layer->instance + at, (vfloat)splat_int(s->instance_index));
        store_where(where, layer->shader + at, (vfloat)splat_int(shader));
        if (!tracer->frame->lines.any)
            continue;
        const vint hole = (holdout_share(s) > 0.99f) | catching_lanes(s);
        store_where(where, layer->primitive + at,
                    (vfloat)(marked_primitives(&s->triangles) | (hole & IS_HOLE)));
        store_where(where, layer->u + at, s->triangles.u);
        store_where(where, layer->v + at, s->triangles.v);
        store_where(where, layer->depth + at, s->depth);
        if (tracer->stage->has_shade_lines)
            store_where(where, layer->light + at, splat(1));
        store3_where(where, layer->position, at, s->position);
        store3_where(where, layer->geometric, at, s->geometric);
        store3_where(where, layer->smooth, at, s->smooth);
        store3_where(where, layer->base, at, s->base);
        /* In print, a line behind something is the same ink as any other. */
        if (!tracer->unprinted && any(where & (path->history != 0)))
            record_veil(layer, where, path, record);
    }
    /* Curved mirrors and glass stretch the footprint by an unknown amount. */
    const vfloat slant = vmin(dot(s->geometric, s->view), dot(s->smooth, s->view));
    const vfloat slope = footprint(&tracer->frame->camera, s->depth) / at_least(slant, 1e-4f) *
                         (1 + 3 * one_if(path->bounces > 0));
    record->last_owner =
        choose_int(lanes, splat_int(owner_key(s->instance_index, shader)), record->last_owner);
    record->last_depth = choose(lanes, s->depth, record->last_depth);
    record->last_slope = choose(lanes, slope, record->last_slope);
}

static void record_shade(const Tracer *tracer, const Surface *s, vint lanes, const Shade *shade,
                         PathRecord *record)
{
    const vfloat lit = brightness(shade->lit);
    FOR_EACH_DISTINCT (group, s->path->layer, lanes & s->lanes & (lit > 0)) {
        Layer *layer = layer_at(tracer, record->layers, group.value);
        if (layer)
            store_where(group.lanes, layer->light + record->first_sample,
                        brightness(shade->tone) / lit);
    }
}

static void record_aovs(Tracer *tracer, Surface *s, vint lanes, PathRecord *record)
{
    const CompiledGraph *graph = s->shader->graph;
    const Aovs *wanted = &tracer->frame->aovs;
    vvec values[INK_MAX_AOVS];
    run_on_surface(tracer, s, USE_AOVS, values);
    for (int i = 0; i < wanted->count; i++)
        for (uint32_t k = 0; k < graph->programs[USE_AOVS].result_count; k++)
            if (graph->aov_names[k] == wanted->names[i]) {
                store3_where(lanes, record->aovs[i], record->first_sample, values[k]);
                store_where(lanes, record->aovs[i][3] + record->first_sample, splat(1));
            }
}

static void record_data(Tracer *tracer, Surface *s, vint lanes, PathRecord *record)
{
    lanes &=
        (record->instance == SAW_BACKGROUND) & (s->path->bounces == 0) & (holdout_share(s) < 1);
    if (!any(lanes))
        return;
    if (record->aovs && s->shader->graph && s->shader->graph->programs[USE_AOVS].result_count)
        record_aovs(tracer, s, lanes, record);
    if (record->extras.rows)
        record_extras(tracer, record->extras, s, lanes);
    const int32_t shader = (int32_t)(s->shader - tracer->stage->shaders.items);
    record->instance = choose_int(lanes, splat_int(s->instance_index), record->instance);
    record->shader = choose_int(lanes, splat_int(shader), record->shader);
    record->depth = choose(lanes, s->depth, record->depth);
    record->normal = choose3(lanes, s->normal, record->normal);
    record->base = choose3(lanes, s->base, record->base);
    if (tracer->frame->outputs[PASS_SHADOW].pixels)
        record->shadow = choose(lanes, main_light_share(tracer, s, lanes), record->shadow);
}

#endif
