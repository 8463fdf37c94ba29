/* Traces 16 samples at given places in the frame. */
#ifndef CORE_KERNEL_PATH_BLOCK_H
#define CORE_KERNEL_PATH_BLOCK_H

#include "core/kernel/path/path.h"

/* Sums of many samples must not overflow. */
#define BRIGHTEST_SAMPLE 1e30f
/* Tone is divided by paint. */
#define DARKEST_PAINT 1e-6f

typedef struct Places {
    _Alignas(64) float x[BLOCK];
    float y[BLOCK];
} Places;

/* What the film takes from a block's samples. */
typedef struct Samples {
    _Alignas(64) float color[4][BLOCK];
    float last_depth[BLOCK], last_slope[BLOCK];
    int32_t last_owner[BLOCK];
    float hull[4][BLOCK]; /* if there are any hulls */
    Tones tones;          /* if sampling is adaptive */
    /* If data passes are wanted */
    float normal[3][BLOCK], base[3][BLOCK], depth[BLOCK], shadow[BLOCK];
    int32_t instance[BLOCK], shader[BLOCK];
    float extras[EXTRA_ROWS][BLOCK];
    float page[PAGE_ROWS][BLOCK];
    float aovs[INK_MAX_AOVS][4][BLOCK];
} Samples;

INLINE void keep_paint(const PathRecord *record, vfloat alpha, Tones *tones)
{
    const int at = record->first_sample;
    const vvec paint = add(clamp3(record->paint.color, 0, 1e6f), grey(splat(DARKEST_PAINT)));
    store3(tones->paint, at, (vvec){vsqrt(paint.x), vsqrt(paint.y), vsqrt(paint.z)});
    store(tones->paint_place + at, record->paint.place);
    store(tones->paint_step + at, only((alpha == 1) & ~record->hull.lanes, record->paint.step));
}

static void keep_record(const Tracer *tracer, const PathRecord *record, Samples *samples)
{
    const int at = record->first_sample;
    const vfloat alpha = saturate(1 - record->clear);
    store3(samples->color, at, clamp3(record->color, 0, BRIGHTEST_SAMPLE));
    store(samples->color[3] + at, alpha);
    store(samples->last_depth + at, record->last_depth);
    store(samples->last_slope + at, record->last_slope);
    store(samples->last_owner + at, (vfloat)record->last_owner);
    if (record->layers && tracer->frame->adaptive && tracer->purpose == FOR_PICTURE) {
        /* The root is near enough to a display's curve. Alpha is mixed in so that it counts too. */
        const vvec tone = add(clamp3(record->tone, 0, BRIGHTEST_SAMPLE), record->hull.color);
        const vfloat clear = 1 - alpha;
        store3(samples->tones.tone, at,
               (vvec){vsqrt(tone.x) - clear, vsqrt(tone.y) - clear, vsqrt(tone.z) + clear});
        if (tracer->frame->filters_maps)
            keep_paint(record, alpha, &samples->tones);
    }
    if (tracer->stage->has_hulls) {
        store3(samples->hull, at, record->hull.color);
        store(samples->hull[3] + at, one_if(record->hull.lanes));
    }
    if (tracer->frame->wants_data) {
        store3(samples->normal, at, clamp3(record->normal, -1, 1));
        store3(samples->base, at, record->base);
        store(samples->depth + at, record->depth);
        store(samples->shadow + at, record->shadow);
        store(samples->instance + at, (vfloat)record->instance);
        store(samples->shader + at, (vfloat)record->shader);
    }
}

static void keep_page(Tracer *tracer, const Places *places, const PathRecord *record)
{
    const int at = record->first_sample;
    const Path path =
        camera_path(&tracer->frame->camera, load(places->x + at), load(places->y + at));
    const vvec paper = only3(sees_world(tracer, &path), background(tracer, &path, splat_int(-1)));
    finish_page(tracer, record->page, &path, paper, record->color, saturate(record->clear));
}

/* Traces the first `count` places. Either of `layers` and `samples` may be NULL. */
static void trace_block(Tracer *tracer, const Places *places, int count, Layer *layers,
                        Samples *samples)
{
    const int aov_count = samples ? tracer->frame->aovs.count : 0;
    if (aov_count)
        memset(samples->aovs, 0, (size_t)aov_count * sizeof *samples->aovs);
    const bool has_extras = tracer->frame->wants_extras && samples && !tracer->scouting;
    if (has_extras)
        memset(samples->extras, 0, sizeof samples->extras);
    const bool has_page = tracer->frame->wants_page && samples && !tracer->scouting;
    if (has_page)
        memset(samples->page, 0, sizeof samples->page);
    for (int at = 0; at < count; at += LANES) {
        Path path = camera_path(&tracer->frame->camera, load(places->x + at), load(places->y + at));
        path.inked = mask_if(layers);
        PathRecord record = {.last_depth = splat(FARTHEST),
                             .depth = splat(BACKGROUND_DEPTH),
                             .instance = splat_int(SAW_BACKGROUND),
                             .aovs = aov_count ? samples->aovs : NULL,
                             .extras = {has_extras ? samples->extras : NULL, at},
                             .page = {has_page ? samples->page : NULL, at},
                             .layers = layers,
                             .first_sample = at};
        trace_path(tracer, &path, at + lane_numbers() < count, 0, &record);
        if (samples)
            keep_record(tracer, &record, samples);
        if (has_page)
            keep_page(tracer, places, &record);
    }
}

/* Where the samples of a block lie from its corner, with `side` of them along each side of a pixel.
 */
static Places block_pattern(int side)
{
    Places places;
    for (int i = 0; i < BLOCK; i++) {
        const int column = i % BLOCK_SIDE, row = i / BLOCK_SIDE;
        const int x = column / side, y = row / side;
        const vec2s place = place_in_pixel(column % side, row % side, side);
        places.x[i] = (float)x + place.x;
        places.y[i] = (float)y + place.y;
    }
    return places;
}

INLINE Places places_at(const Places *pattern, int x, int y)
{
    Places places;
    for (int at = 0; at < BLOCK; at += LANES) {
        store(places.x + at, load(pattern->x + at) + (float)x);
        store(places.y + at, load(pattern->y + at) + (float)y);
    }
    return places;
}

#endif
